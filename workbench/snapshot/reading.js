/** The text with its settings: clean or revised, markup, and the passage that a link names. */

import { textOf } from "../chain/chain.js";
import { adjust, wholeNumber } from "../shell/address.js";
import { switcher } from "../shell/controls.js";
import { h, reveal } from "../shell/dom.js";
import { sizeOf } from "../shell/wording.js";
import { PassageCard } from "../text/passage-card.js";
import { TextView, tint } from "../text/text-view.js";
import { MarkupLayers } from "./markup-layers.js";
import { otherNotes } from "./other-notes.js";

/** @import { State } from "./open-snapshot.js" */

const MOST_FOUND = 200;

/** @param {string} words */
const patternOf = (words) =>
  new RegExp(words.replace(/[\\^$.*+?()[\]{}|]/g, "\\$&").replace(/\s+/g, "\\s+"), "giu");

/**
 * Finds the offsets of the words `find`, or of `run` characters from the ID `at`.
 * @param {State} state
 * @returns {[number, number][]}
 */
function namedPassages({ chain, layer, query }) {
  if (query.has("at")) {
    const start = chain.characters(layer).ids.indexOf(wholeNumber(query, "at"));
    const end = Math.min(start + (wholeNumber(query, "run") || 1), chain.versions[layer].length);
    return start < 0 ? [] : [[start, end]];
  }
  const words = query.get("find")?.trim();
  if (!words) return [];
  const text = textOf(chain.path(layer));
  let [position, index] = [0, 0];
  return [...text.matchAll(patternOf(words))].slice(0, MOST_FOUND).map((match) => {
    index += sizeOf(text.slice(position, match.index));
    position = match.index;
    return [index, index + sizeOf(match[0])];
  });
}

export class Reading {
  text = new TextView();
  card = new PassageCard(this.text);
  layers = new MarkupLayers(() => this.redraw());
  element = h("div", {}, this.text.element, this.card.element);
  /** Is called when rows may have been built anew. */
  onDrawn = () => {};
  #manner = switcher(
    "Manner of the text",
    [
      ["", "With revisions"],
      ["clean", "Clean"],
    ],
    (text) => adjust({ text }),
  );
  #otherNotes = otherNotes();
  controls = h("section", { class: "manner" }, this.#manner.element, this.#otherNotes.element);
  /** @type {State | undefined} */
  #state;

  /** @param {State} state */
  show(state) {
    const before = this.#state;
    this.#state = state;
    this.#manner.show(state.query.get("text") ?? "");
    this.card.show(state);
    this.layers.show(state);
    this.#otherNotes.show(state.chain, state.layer);
    const found = this.redraw()[0] ?? this.#findNote(state.query.get("note")?.trim());
    const hasMoved = before ? before.layer !== state.layer : state.query.has("v") || found;
    const target = found ?? this.text.element.querySelector(".now");
    if (hasMoved && target) reveal(target);
  }

  /**
   * Marks the notes that have these words, and returns the first.
   * @param {string} [words]
   */
  #findNote(words) {
    for (const note of this.text.element.querySelectorAll(words ? ".note" : ".note.found")) {
      const text = note.querySelector(".content")?.textContent ?? "";
      note.classList.toggle("found", !!words && patternOf(words).test(text));
    }
    return this.text.element.querySelector(".note.found");
  }

  /** @returns {(Range | null)[]} The passages that the address names. */
  redraw() {
    if (!this.#state) return [];
    const { chain, layer, hidden, query } = this.#state;
    const isClean = query.get("text") === "clean";
    const hadFocus = this.text.element.contains(document.activeElement);
    this.text.show({ chain, layer, hidden, isClean, tags: this.layers.tags });
    if (hadFocus && document.activeElement === document.body) {
      this.text.element.focus({ preventScroll: true });
    }
    const found = namedPassages(this.#state).map(([start, end]) => this.text.rangeOf(start, end));
    tint("found", found);
    this.onDrawn();
    return found;
  }
}
