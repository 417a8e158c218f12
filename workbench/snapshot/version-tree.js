/** The tree of versions. Only the rows in sight exist, so its length costs nothing. */

import { lanesOf } from "../chain/lanes.js";
import { adjust } from "../shell/address.js";
import { checkbox } from "../shell/controls.js";
import { fill, h, refill, svg } from "../shell/dom.js";
import { caption, stageBadge } from "../text/captions.js";
import { stepTo } from "./stepper.js";

/** @import { TreeRow } from "../chain/lanes.js" */
/** @import { State } from "./open-snapshot.js" */

const HEIGHT = 32;
const LANE = 12;
const SPARE_ROWS = 4;

/**
 * @param {TreeRow} row
 * @param {number} lanes
 * @param {boolean} isStage
 */
function branchLines({ lane, from, passing, continues }, lanes, isStage) {
  /** @param {number} which */
  const across = (which) => which * LANE + 7;
  const [x, y] = [across(lane), HEIGHT / 2];
  const strokes = passing.map((other) => `M${across(other)} 0V${HEIGHT}`);
  if (from !== null) strokes.push(`M${across(from)} 0Q${across(from)} ${y} ${x} ${y}`);
  if (continues) strokes.push(`M${x} ${y}V${HEIGHT}`);
  return svg(
    "svg",
    { width: lanes * LANE + 4, height: HEIGHT, "aria-hidden": "true" },
    svg("path", { class: "branch-line", d: strokes.join("") }),
    isStage
      ? svg("path", { class: "stop", d: `M${x - 6} ${y}l6 -6 6 6 -6 6z` })
      : svg("circle", { class: "stop", cx: x, cy: y, r: 3 }),
  );
}

export class VersionTree {
  #list = h("div", { class: "tree", role: "listbox", tabindex: 0, "aria-label": "Versions" });
  #canvas = h("div");
  #filter = h("div");
  /** @type {State | undefined} */
  #state;
  /** @type {TreeRow[]} */
  #rows = [];
  /** @type {Map<number, HTMLElement>} */
  #drawn = new Map();
  #lanes = 1;

  constructor() {
    const open = matchMedia("(min-width: 75rem)").matches;
    const summary = h("summary", {}, h("h2", {}, "Versions"));
    this.element = h("details", { class: "versions", open }, summary, this.#filter, this.#list);
    this.#list.append(this.#canvas);
    this.#list.addEventListener("scroll", () => this.#draw());
    this.#list.addEventListener("keydown", (event) => this.#onKey(event));
    new ResizeObserver(() => this.#follow()).observe(this.#list);
  }

  /** @param {State} state */
  show(state) {
    const { chain, query } = state;
    const before = this.#state;
    const settings = (/** @type {State} */ one) =>
      JSON.stringify([one.query.get("tree"), ...one.hidden]);
    this.#state = state;
    if (chain !== before?.chain || settings(state) !== settings(before)) {
      const isFolded = query.get("tree") === "stages";
      this.#rows = lanesOf(chain, isFolded ? chain.mainVersions : [...chain.versions.keys()]);
      this.#lanes = this.#rows.reduce((most, { lane }) => Math.max(most, lane + 1), 1);
      this.#canvas.style.height = `${this.#rows.length * HEIGHT}px`;
      this.#drawn.clear();
      fill(this.#canvas);
      const box = checkbox("stages", "Stages only", isFolded, (isOn) =>
        adjust({ tree: isOn ? "stages" : null }),
      );
      refill(this.#filter, (isFolded || chain.stages.length > 0) && box);
    }
    this.#follow();
  }

  /** Finds the row of the present version, or else the last one before it. */
  #place() {
    const layer = this.#state?.layer ?? 0;
    return this.#rows.findLastIndex((row) => row.layer <= layer);
  }

  #follow() {
    const top = this.#place() * HEIGHT;
    const { scrollTop, clientHeight } = this.#list;
    const lowest = top + 2 * HEIGHT - clientHeight;
    this.#list.scrollTop = Math.max(lowest, Math.min(scrollTop, top - HEIGHT));
    this.#draw();
  }

  #draw() {
    const state = this.#state;
    if (!state) return;
    const { scrollTop, clientHeight } = this.#list;
    const first = Math.max(0, Math.floor(scrollTop / HEIGHT) - SPARE_ROWS);
    const end = Math.min(this.#rows.length, (scrollTop + clientHeight) / HEIGHT + SPARE_ROWS);
    for (const [place, element] of this.#drawn) {
      if (place >= first && place < end) continue;
      element.remove();
      this.#drawn.delete(place);
    }
    this.#list.removeAttribute("aria-activedescendant");
    let next = this.#canvas.firstChild;
    for (let place = first; place < end; place++) {
      const element = this.#drawn.get(place) ?? this.#build(state, place);
      if (element === next) next = element.nextSibling;
      else this.#canvas.insertBefore(element, next);
      this.#drawn.set(place, element);
      const isPresent = this.#rows[place].layer === state.layer;
      if (element.ariaSelected !== String(isPresent)) element.ariaSelected = String(isPresent);
      if (isPresent) this.#list.setAttribute("aria-activedescendant", element.id);
    }
  }

  /**
   * @param {State} state
   * @param {number} place
   */
  #build({ chain, hidden }, place) {
    const row = this.#rows[place];
    const { tag, stage } = chain.versions[row.layer];
    const hand = chain.hands.byLayer[row.layer];
    const isStage = stage !== null && chain.stages.includes(row.layer);
    const isOff = row.layer > 0 && hidden.has(hand.name);
    const element = h(
      "div",
      {
        role: "option",
        id: `version-${row.layer}`,
        class: `${hand.colour}${isOff ? " off" : ""}`,
        "aria-posinset": place + 1,
        "aria-setsize": this.#rows.length,
        onclick: () => stepTo(chain, row.layer),
      },
      branchLines(row, this.#lanes, isStage),
      h("b", {}, tag),
      isStage ? stageBadge(chain.called(stage)) : caption(chain, row.layer, 24, true),
      hand.letter && h("i", { title: hand.label }, hand.letter),
    );
    element.style.top = `${place * HEIGHT}px`;
    return element;
  }

  /** @param {KeyboardEvent} event */
  #onKey(event) {
    const all = this.#rows.length;
    const moves = { ArrowUp: -1, ArrowDown: 1, PageUp: -10, PageDown: 10, Home: -all, End: all };
    const way = new Map(Object.entries(moves)).get(event.key);
    if (!way || !this.#state) return;
    event.preventDefault();
    const place = Math.max(0, Math.min(all - 1, this.#place() + way));
    stepTo(this.#state.chain, this.#rows[place].layer);
  }
}
