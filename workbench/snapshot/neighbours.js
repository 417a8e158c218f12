/** Links to the snapshots before and after one in its corpus, such as a manuscript's pages. */

import { snapshotLink } from "../shell/address.js";
import { get } from "../shell/api.js";
import { icon } from "../shell/controls.js";
import { fill, h } from "../shell/dom.js";
import { capitalised, number } from "../shell/wording.js";

/** @import { Listing } from "../shell/api.js" */
/** @import { View } from "./open-snapshot.js" */

/** Beyond this many snapshots of a corpus, there are no such links. */
const MOST = 1_000;

/**
 * @param {string} id
 * @param {AbortSignal} leaving
 * @returns {View}
 */
export function neighbours(id, leaving) {
  const element = h("nav", { class: "neighbours", "aria-label": "Snapshots of this corpus" });
  /** @type {[HTMLAnchorElement, string][]} */
  const links = [];
  let kept = {};

  function point() {
    for (const [link, other] of links) link.href = snapshotLink(other, kept);
  }

  /** @param {Listing<{ id: string }>} listing */
  function draw({ items, total }) {
    const at = items.findIndex((item) => item.id === id);
    if (at < 0 || items.length < 2) return;
    const [previous, next] = /** @type {const} */ (["previous", "next"]).map((way) => {
      const other = items[way === "next" ? at + 1 : at - 1];
      const title = other && `${capitalised(way)} snapshot: ${other.id}`;
      const link = h("a", { title, "aria-label": title }, icon(way));
      if (other) links.push([link, other.id]);
      return link;
    });
    point();
    fill(element, previous, h("span", {}, `${number(at + 1)} of ${number(total ?? 0)}`), next);
  }

  // The page is complete without these links.
  get("snapshots", { corpus: id.split("/")[0], limit: MOST }, leaving).then(draw, () => {});
  return {
    element,
    show({ view, query }) {
      kept = { view, text: query.get("text"), layer: query.getAll("layer") };
      point();
    },
  };
}
