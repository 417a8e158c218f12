/** Draws the chart of revision on a published work's page. */

import { fill } from "../shell/dom.js";
import { failure } from "../shell/notices.js";
import { revisionChart } from "../works/chart.js";
import { fetchFile } from "./published-text.js";

const place = /** @type {HTMLElement} */ (document.getElementById("chart"));
const root = new URL("../../../", import.meta.url);

try {
  const { shares, named } = await (await fetchFile("chart.json")).json();
  fill(
    place,
    revisionChart(shares, (path) => new URL(path, root).href, named),
  );
} catch (error) {
  fill(place, failure(error));
}
