/** The slider, buttons and keys that go from version to version. */

import { adjust } from "../shell/address.js";
import { iconButton } from "../shell/controls.js";
import { fill, h } from "../shell/dom.js";
import { number } from "../shell/wording.js";
import { caption, handBadge, stageBadge } from "../text/captions.js";

/** @import { Chain } from "../chain/chain.js" */
/** @import { State } from "./open-snapshot.js" */

const MOST_TICKS = 60;

/**
 * @param {Chain} chain
 * @param {number} layer
 */
export function stepTo(chain, layer) {
  adjust({
    v: chain.versions[layer].tag,
    find: null,
    at: null,
    run: null,
    markup: null,
    line: null,
  });
}

export class Stepper {
  #slider = h("input", { type: "range", min: 0, "aria-label": "Version" });
  #ticks = h("div", { class: "ticks", "aria-hidden": "true" });
  #count = h("span", { class: "count" });
  #caption = h("p", { class: "happening", "aria-live": "polite" });
  #back = [
    iconButton("first", "Previous stage", () => this.#leap(-1)),
    iconButton("previous", "Previous step", () => this.#step(-1)),
  ];
  #forth = [
    iconButton("next", "Next step", () => this.#step(1)),
    iconButton("last", "Next stage", () => this.#leap(1)),
  ];
  /** @type {State | undefined} */
  #state;

  constructor() {
    const track = h("div", { class: "track" }, this.#ticks, this.#slider);
    const controls = h("div", { class: "transport" }, this.#back, track, this.#forth, this.#count);
    this.element = h("div", { class: "stepper pinned" }, controls, this.#caption);
    this.#slider.addEventListener("input", () => {
      if (this.#state) stepTo(this.#state.chain, this.#slider.valueAsNumber);
    });
  }

  /** @param {State} state */
  show(state) {
    const { chain, layer } = state;
    if (chain !== this.#state?.chain) this.#scale(chain);
    this.#state = state;
    const { tag, stage } = chain.versions[layer];
    const hand = chain.hands.byLayer[layer];
    this.#slider.value = String(layer);
    this.#slider.ariaValueText = stage ? `${tag}, ${chain.called(stage)}` : tag;
    this.#slider.style.setProperty("--done", String(layer / (chain.latest || 1)));
    for (const one of this.#back) one.ariaDisabled = String(layer === 0);
    for (const one of this.#forth) one.ariaDisabled = String(layer === chain.latest);
    fill(this.#count, `${number(layer)} / ${number(chain.latest)}`);
    const badges = [hand.name && handBadge(hand), stage && stageBadge(chain.called(stage))];
    fill(this.#caption, h("b", {}, tag), caption(chain, layer, 44), badges);
  }

  /** @param {Chain} chain */
  #scale(chain) {
    this.#slider.max = String(chain.latest);
    this.#count.style.minWidth = `${number(chain.latest).length * 2 + 2}ch`;
    const ticks = (chain.stages.length > MOST_TICKS ? [] : chain.stages).map((layer) => {
      const tick = h("i");
      tick.style.left = `${(100 * layer) / chain.latest}%`;
      return tick;
    });
    fill(this.#ticks, ticks);
  }

  /** @param {KeyboardEvent} event */
  onKey(event) {
    const way = { ArrowLeft: -1, ArrowRight: 1 }[event.key];
    if (!way || event.altKey || event.ctrlKey || event.metaKey) return;
    // With text selected, Shift and an arrow change the selection.
    if (event.shiftKey && getSelection()?.type === "Range") return;
    event.preventDefault();
    if (event.shiftKey) this.#leap(way);
    else this.#step(way);
  }

  /**
   * Passes over the operations of hands that are switched off.
   * @param {number} way
   */
  #step(way) {
    if (!this.#state) return;
    const { chain, layer, hidden } = this.#state;
    for (let at = layer + way; at >= 0 && at <= chain.latest; at += way) {
      if (at === 0 || !hidden.has(chain.hands.byLayer[at].name)) return stepTo(chain, at);
    }
  }

  /** @param {number} way */
  #leap(way) {
    if (!this.#state) return;
    const { chain, layer } = this.#state;
    const beyond = chain.mainVersions.filter((at) => (at - layer) * way > 0).at(way > 0 ? 0 : -1);
    if (beyond !== undefined) stepTo(chain, beyond);
  }
}
