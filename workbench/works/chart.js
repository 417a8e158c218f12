/** A chart of revision along a work's parts, by hand. It asks nothing of the server. */

import { coloursOf } from "../chain/hands.js";
import { switcher } from "../shell/controls.js";
import { fill, h } from "../shell/dom.js";
import { number } from "../shell/wording.js";

/**
 * @typedef {object} Share A row of the query revisions-along-work.
 * @property {string} snapshot
 * @property {string} label
 * @property {string | null} hand
 * @property {string | null} [hand_name]
 * @property {number} revisions
 * @property {number} removed
 * @property {number} added
 */

/** @typedef {"revisions" | "removed" | "added"} Measure */
/** @typedef {{ key: string, name: string, colour: string }} Writer */

/** Of a work with more parts, a bar stands for several. */
const MOST_BARS = 400;
const TICKS = 8;
/** @type {[Measure, string][]} */
const MEASURES = [
  ["revisions", "Revisions"],
  ["removed", "Characters removed"],
  ["added", "Characters added"],
];

/**
 * @param {Share[]} shares
 * @param {Measure} measure
 * @param {string} [key] The only hand to count.
 */
const sum = (shares, measure, key) =>
  shares.reduce(
    (all, one) => all + ((key ?? one.hand ?? "") === (one.hand ?? "") ? one[measure] : 0),
    0,
  );

/** @param {Share} share */
const labelOf = ({ label, snapshot }) => label || snapshot.split("/")[1];

/**
 * Lists the hands, the busiest first.
 * @param {Share[]} shares
 * @param {string[]} named
 * @returns {Writer[]}
 */
function writersOf(shares, named) {
  const names = new Map(
    shares.filter((one) => one.revisions).map((one) => [one.hand ?? "", one.hand_name ?? one.hand]),
  );
  const totals = new Map([...names.keys()].map((key) => [key, sum(shares, "revisions", key)]));
  const keys = [...names.keys()].sort((a, b) => (totals.get(b) ?? 0) - (totals.get(a) ?? 0));
  const colours = coloursOf(keys.filter(Boolean), named);
  return keys.map((key) => {
    return { key, name: names.get(key) || "no hand", colour: colours.get(key) ?? "no-hand" };
  });
}

/**
 * Returns null for a work without revisions.
 * @param {Share[]} shares In the work's order.
 * @param {(snapshot: string) => string} linkTo
 * @param {string[]} named The hands that the work's metadata names.
 */
export function revisionChart(shares, linkTo, named) {
  const writers = writersOf(shares, named);
  if (writers.length === 0) return null;
  const parts = [...Map.groupBy(shares, ({ snapshot }) => snapshot).values()];
  const width = Math.ceil(parts.length / MOST_BARS);
  const groups = [...Map.groupBy(parts, (_, index) => Math.floor(index / width)).values()];
  const columns = h("div", { class: "columns", role: "group", "aria-label": "Revision by part" });
  const [scale, key] = [h("div", { class: "scale" }), h("p", { class: "writers" })];
  const hint = "Point at a bar to see its numbers, and choose it to open the page.";
  const reading = h("p", { class: "reading muted" }, hint);
  const measures = switcher("What the bars show", MEASURES, (one) => {
    draw(/** @type {Measure} */ (one));
  });

  /** @param {Measure} measure */
  function draw(measure) {
    const most = Math.max(1, ...groups.map((group) => sum(group.flat(), measure)));
    const bars = groups.map((group, index) => {
      const own = group.flat();
      const counts = writers.map((writer) => ({ ...writer, count: sum(own, measure, writer.key) }));
      const present = counts.filter(({ count }) => count);
      const pieces = present.map(({ colour, count }) => {
        const piece = h("i", { class: colour });
        piece.style.height = `${(100 * count) / most}%`;
        return piece;
      });
      const place = [...new Set([labelOf(own[0]), labelOf(own[own.length - 1])])].join(" to ");
      const tally = present.map(({ name, count }) => `${name} ${number(count)}`).join(", ");
      const said = `${place}: ${tally || "none"}`;
      const tell = () => fill(reading, h("bdi", {}, said));
      const link = { href: linkTo(own[0].snapshot), "aria-label": said, tabindex: index ? -1 : 0 };
      return h("a", { ...link, onpointerenter: tell, onfocus: tell }, pieces);
    });
    fill(columns, bars);
    fill(scale, h("span", {}, number(most)), h("span", {}, "0"));
    const entries = writers.map(({ key: hand, name, colour }) => {
      const total = h("span", { class: "count" }, number(sum(shares, measure, hand)));
      return h("span", {}, h("i", { class: colour }), h("bdi", {}, name), total);
    });
    fill(key, entries);
    measures.show(measure);
  }

  columns.addEventListener("keydown", (event) => {
    const bars = [...columns.querySelectorAll("a")];
    const at = bars.indexOf(/** @type {HTMLAnchorElement} */ (event.target));
    const to = { ArrowLeft: at - 1, ArrowRight: at + 1, Home: 0, End: bars.length - 1 }[event.key];
    if (to === undefined || !bars[to]) return;
    event.preventDefault();
    bars[at].tabIndex = -1;
    bars[to].tabIndex = 0;
    bars[to].focus();
  });
  draw("revisions");
  const every = Math.ceil(groups.length / TICKS);
  const ticks = groups.flatMap((group, index) => {
    if (index % every) return [];
    const tick = h("bdi", {}, labelOf(group[0][0]));
    tick.style.width = `${(100 * Math.min(every, groups.length - index)) / groups.length}%`;
    return tick;
  });
  const plot = h("div", {}, columns, h("div", { class: "axis", "aria-hidden": "true" }, ticks));
  plot.style.minWidth = `${groups.length * 2}px`;
  plot.style.maxWidth = `${groups.length * 5}rem`;
  const head = h("figcaption", {}, h("h2", {}, "Revision along the work"), measures.element);
  const body = h("div", { class: "plot" }, scale, h("div", { class: "plotted" }, plot));
  return h("figure", { class: "chart along card" }, head, key, body, reading);
}
