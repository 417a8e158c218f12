/** Ways through a text: a list of its pages and headings, and a search of a long one. */

import { field, iconButton } from "../shell/controls.js";
import { fill, h } from "../shell/dom.js";
import { excerpt, number } from "../shell/wording.js";

/** @import { Chain, Mark } from "../chain/chain.js" */

/**
 * Finds the ID of the character at which a landmark stands in a version, or else in another.
 * @param {Chain} chain
 * @param {number} layer
 * @param {Mark} mark
 */
function placeOf(chain, layer, { covers }) {
  const present = covers.filter(([, , since, until]) => since <= layer && layer < until);
  const first = (present[0] ?? covers[0])?.[0] ?? -1;
  if (first > 0) return first;
  const last = chain.path(layer).at(-1);
  return last && last.first + last.size - 1;
}

export class Jumps {
  #list = h("select");
  #listField = field("Go to", this.#list);
  #words = h("input", { type: "search", dir: "auto", enterkeyhint: "search" });
  #tally = h("small", { role: "status" });
  /** @type {[Chain, number] | undefined} */
  #shown;
  #finder;

  /**
   * @param {(id: number) => unknown} goTo
   * @param {(words: string, way: number) => unknown} find Goes to the next or previous match.
   */
  constructor(goTo, find) {
    const back = iconButton("previous", "Previous match", () => find(this.#words.value, -1));
    const forth = iconButton("next", "Next match", () => find(this.#words.value, 1));
    this.#words.ariaLabel = this.#words.placeholder = "Find in the text";
    const controls = h("div", { class: "actions" }, this.#words, back, forth);
    this.#finder = h("div", {}, controls, this.#tally);
    this.element = h("div", { class: "jumps stack tight" }, this.#listField, this.#finder);
    this.#words.addEventListener("keydown", ({ key, shiftKey }) => {
      if (key === "Enter") find(this.#words.value, shiftKey ? -1 : 1);
    });
    this.#list.addEventListener("change", () => {
      const mark = this.#list.value && this.#shown?.[0].landmarks[Number(this.#list.value)];
      const id = mark && this.#shown && placeOf(...this.#shown, mark);
      if (id) goTo(id);
    });
    // The same place can then be chosen again.
    this.#list.addEventListener("blur", () => {
      this.#list.value = "";
    });
  }

  /**
   * @param {Chain} chain
   * @param {number} layer
   * @param {boolean} isLong The browser's own search finds only the rows that are built.
   */
  show(chain, layer, isLong) {
    if (chain !== this.#shown?.[0]) {
      const options = chain.landmarks.map(({ kind, label }, value) =>
        h("option", { value }, kind === "page" ? `Page ${label}` : excerpt(label, 50)),
      );
      fill(this.#list, h("option", { value: "" }, "A page or heading…"), options);
      this.#listField.hidden = options.length === 0;
      this.#finder.hidden = !isLong;
      this.element.hidden = options.length === 0 && !isLong;
    }
    this.#shown = [chain, layer];
  }

  /**
   * @param {string} words
   * @param {number} place
   * @param {number} count
   */
  showMatch(words, place, count) {
    if (words) this.#words.value = words;
    const tally = count ? `Match ${number(place + 1)} of ${number(count)}` : "No match";
    if (words || this.#tally.firstChild) fill(this.#tally, words && tally);
  }
}
