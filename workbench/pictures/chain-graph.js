/** The chain as segments and tagged links, for the versions that are switched on. */

import { textOf } from "../chain/chain.js";
import { columnsOf } from "../chain/variants.js";
import { adjust, go, linkWith, wholeNumber } from "../shell/address.js";
import { checkbox, pager } from "../shell/controls.js";
import { fill, h, refill, svg } from "../shell/dom.js";
import { emptyNotice } from "../shell/notices.js";
import { excerpt } from "../shell/wording.js";
import { versionLabel, versionOptions } from "../snapshot/version-picker.js";
import { firstId, HEAD, LABEL_FONT, LINE, PADDING, rowsOf, TEXT_FONT } from "./graph-layout.js";
import { routeLinks } from "./graph-links.js";

/** @import { Chain } from "../chain/chain.js" */
/** @import { State } from "../snapshot/open-snapshot.js" */
/** @import { Placed } from "./graph-layout.js" */
/** @import { GraphRow, DrawnLink } from "./graph-links.js" */

const ROWS = 30;
const ON_AT_FIRST = 8;
const OFFERED = 40;
/** A link names a stage by its tag if its name is longer. */
const SHORT_NAME = 8;

/**
 * Returns the tags of a link, or nothing if every chosen version follows it.
 * @param {Chain} chain
 * @param {number[]} chosen
 * @param {number[]} layers
 */
function labelOf(chain, chosen, layers) {
  if (layers.length === chosen.length) return "";
  /** @type {string[][]} */
  const runs = [];
  layers.forEach((layer, index) => {
    if (!index || chosen[chosen.indexOf(layer) - 1] !== layers[index - 1]) runs.push([]);
    const name = chain.called(chain.nameOf(layer));
    runs[runs.length - 1].push(name.length <= SHORT_NAME ? name : chain.versions[layer].tag);
  });
  const written = runs.map((tags) =>
    tags.length > 2 ? `${tags[0]}–${tags.at(-1)}` : tags.join(", "),
  );
  return excerpt(written.join(", "), 32);
}

/** @param {number[]} layers */
const marked = (layers) => layers.join(" ");

/**
 * @param {Placed} placed
 * @param {Chain} chain
 * @param {number[]} chosen
 */
function drawBox({ box, lines, x, y, width, height }, chain, chosen) {
  const layers = [...box.layers];
  const isEnd = box.segments.length === 0;
  const look = isEnd
    ? "end"
    : !box.layers.has(chosen[0])
      ? "later"
      : layers.length < chosen.length
        ? "lost"
        : "";
  const texts = lines.map((line, index) =>
    svg("text", { class: "words", x: width / 2, y: HEAD + 15 + index * LINE }, line),
  );
  if (lines.length > 1) for (const text of texts) text.setAttribute("x", String(PADDING));
  const group = svg(
    "g",
    {
      class: `box ${look}${lines.length > 1 ? " wrapped" : ""}`,
      transform: `translate(${x} ${y})`,
      "data-layers": marked(layers),
    },
    svg("rect", {
      width,
      height: isEnd ? height - 15 : height,
      y: isEnd ? 13 : 0,
      rx: isEnd ? 13 : 5,
    }),
    svg("text", { class: "id", x: PADDING, y: 13 }, firstId(box)),
    texts,
  );
  if (isEnd) return group;
  const text = textOf(box.segments);
  const run = box.segments.reduce((sum, { size }) => sum + size, 0);
  const v = chain.versions[layers[layers.length - 1]].tag;
  const href = linkWith({ view: null, offset: null, v, at: firstId(box), run });
  const tags = layers.map((layer) => chain.versions[layer].tag).join(", ");
  return svg("a", { href }, svg("title", {}, `${excerpt(text, 1_000)}\nin ${tags}`), group);
}

/** @param {DrawnLink} link */
function drawLink({ d, layers, isBack }) {
  const look = isBack ? "link back" : "link";
  return svg("path", {
    class: look,
    d,
    "marker-end": "url(#arrow)",
    "data-layers": marked(layers),
  });
}

export class ChainGraph {
  #switches = h("div", { class: "checks across pinned", role: "group", "aria-label": "Versions" });
  #rows = h("div", { class: "graph-rows" });
  #pager = h("div");
  /** @type {State | undefined} */
  #state;
  #width = 0;
  #last = 0;

  constructor() {
    const arrow = { id: "arrow", viewBox: "0 0 8 8", refX: 8, refY: 4, orient: "auto" };
    const size = { markerWidth: 7, markerHeight: 7, markerUnits: "userSpaceOnUse" };
    const head = svg("marker", { ...arrow, ...size }, svg("path", { d: "M0 0L8 4L0 8z" }));
    const key = h(
      "p",
      { class: "muted" },
      "A box is text that these versions never separate, under its first character’s ID: ",
      "heavy if it was added, dashed if it was removed. A link without tags is in all of them. ",
      "Point at a version to trace its path.",
    );
    const definitions = svg("svg", { width: 0, height: 0, "aria-hidden": "true" }, head);
    const parts = [this.#switches, key, definitions, this.#rows, this.#pager];
    this.element = h("div", { class: "chain-graph" }, parts);
    this.#rows.style.setProperty("--words", TEXT_FONT);
    this.#rows.style.setProperty("--labels", LABEL_FONT);
    new ResizeObserver(() => {
      const width = this.#rows.clientWidth;
      if (this.#state && width && Math.abs(width - this.#width) > 20)
        requestAnimationFrame(() => this.#state && this.show(this.#state));
    }).observe(this.#rows);
  }

  /** @param {State} state */
  show(state) {
    this.#state = state;
    const { chain, query } = state;
    const asked = query.getAll("on").flatMap((name) => chain.layerOf(name) ?? []);
    const usual = [...chain.mainVersions.slice(0, ON_AT_FIRST - 1), chain.latest];
    const chosen = [...new Set(query.has("on") ? asked : usual)].sort((a, b) => a - b);
    this.#last = chosen.at(-1) ?? 0;
    this.#offer(chain, chosen);
    this.#width = this.#rows.clientWidth;
    if (chosen.length === 0) {
      fill(this.#pager);
      return fill(this.#rows, emptyNotice("No version is switched on", "Tick one or more above."));
    }
    const label = (/** @type {number[]} */ layers) => labelOf(chain, chosen, layers);
    const graphRows = routeLinks(
      rowsOf(columnsOf(chain, chosen), this.#width, label),
      this.#width,
      label,
    );
    const offset = Math.min(wholeNumber(query, "offset"), graphRows.length - 1);
    const shown = graphRows.slice(offset, offset + ROWS);
    fill(
      this.#rows,
      shown.map((row) => this.#draw(row, chain, chosen)),
    );
    const page = { offset, size: ROWS, shown: shown.length, total: graphRows.length };
    const turn = (/** @type {number} */ to) => {
      go({ offset: to });
      scrollTo(0, 0);
    };
    refill(this.#pager, pager(page, turn));
    this.#trace(this.#last);
  }

  /**
   * @param {Chain} chain
   * @param {number[]} chosen
   */
  #offer(chain, chosen) {
    /** @param {number[]} layers */
    function choose(layers) {
      const on = layers.map((layer) => chain.versions[layer].tag);
      adjust({ on: on.length ? on : [""], offset: null });
    }
    const all =
      chain.latest < 12 ? [...chain.versions.keys()] : chain.mainVersions.slice(0, OFFERED);
    const offered = [...new Set([...all, ...chosen])].sort((a, b) => a - b);
    const boxes = offered.map((layer) => {
      const others = chosen.filter((other) => other !== layer);
      const box = checkbox(
        `on ${layer}`,
        versionLabel(chain, layer),
        chosen.includes(layer),
        (isOn) => choose(isOn ? [...others, layer] : others),
      );
      for (const name of ["pointerenter", "focusin"]) {
        box.addEventListener(name, () => this.#trace(chosen.includes(layer) ? layer : this.#last));
      }
      for (const name of ["pointerleave", "focusout"]) {
        box.addEventListener(name, () => this.#trace(this.#last));
      }
      return box;
    });
    const label = "Add a version";
    const more = h(
      "select",
      { "aria-label": label, "data-focus": "more" },
      h("option", { value: "" }, `${label}…`),
    );
    more.addEventListener("change", () => choose([...chosen, chain.layerOf(more.value) ?? 0]));
    const hasMore = offered.length <= chain.latest;
    if (hasMore) more.append(...versionOptions(chain, 0).filter((group) => group !== false));
    refill(this.#switches, boxes, hasMore && more);
  }

  /**
   * @param {GraphRow} row
   * @param {Chain} chain
   * @param {number[]} chosen
   */
  #draw({ boxes, drawnLinks, top, bottom, width }, chain, chosen) {
    const [across, height] = [Math.max(width, this.#width), bottom - top + 20];
    const labels = drawnLinks.map(
      ({ label, x, y }) => label && svg("text", { class: "tags", x, y: y - 4 }, label),
    );
    return svg(
      "svg",
      { width: across, height, viewBox: `0 ${top - 14} ${across} ${height}` },
      drawnLinks.map(drawLink),
      boxes.map((box) => drawBox(box, chain, chosen)),
      labels,
    );
  }

  /** @param {number} layer The version whose path is drawn heavy. */
  #trace(layer) {
    for (const one of this.#rows.querySelectorAll(".traced")) one.classList.remove("traced");
    for (const one of this.#rows.querySelectorAll(`[data-layers~="${layer}"]`))
      one.classList.add("traced");
  }
}
