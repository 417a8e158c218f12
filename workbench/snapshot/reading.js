/** The text with its settings: clean or revised, markup, and the passage that a link names. */

import { textOf } from "../chain/chain.js";
import { adjust, wholeNumber } from "../shell/address.js";
import { switcher } from "../shell/controls.js";
import { h, reveal } from "../shell/dom.js";
import { sizeOf } from "../shell/wording.js";
import { Jumps } from "../text/jumps.js";
import { wordsIn } from "../text/notes.js";
import { PassageCard } from "../text/passage-card.js";
import { TextView, tint } from "../text/text-view.js";
import { MarkupLayers } from "./markup-layers.js";
import { otherNotes } from "./other-notes.js";

/** @import { State } from "./open-snapshot.js" */

/** So many matches are tinted, around the present one. */
const MOST_TINTED = 200;

/** @param {string} words */
const patternOf = (words) =>
  new RegExp(words.replace(/[\\^$.*+?()[\]{}|]/g, "\\$&").replace(/\s+/g, "\\s+"), "giu");

/**
 * Finds the offsets of the words `find`, of `run` characters from the ID `at`, of the line `line`,
 * or of the mention or note with the number `markup`.
 * @param {State} state
 * @returns {[number, number][]}
 */
function namedPassages({ chain, layer, query }) {
  if (query.has("markup")) {
    const wanted = wholeNumber(query, "markup");
    const marked = [...chain.mentions, ...chain.notes].find(({ number }) => number === wanted);
    const present = marked?.covers.filter((one) => one[1] && one[2] <= layer && layer < one[3]);
    const covered = new Set(chain.covering((present ?? []).map(([first, size]) => [first, size])));
    let end = 0;
    return chain.path(layer).flatMap((segment) => {
      end += segment.size;
      return covered.has(segment) ? [[end - segment.size, end]] : [];
    });
  }
  if (query.has("at")) {
    const start = chain.characters(layer).ids.indexOf(wholeNumber(query, "at"));
    const end = Math.min(start + (wholeNumber(query, "run") || 1), chain.versions[layer].length);
    return start < 0 ? [] : [[start, end]];
  }
  if (query.has("line")) {
    const lines = textOf(chain.path(layer)).split("\n");
    const before = wholeNumber(query, "line") - 1;
    const start = lines.slice(0, before).reduce((sum, line) => sum + sizeOf(line) + 1, 0);
    return lines[before] === undefined ? [] : [[start, start + (sizeOf(lines[before]) || 1)]];
  }
  const words = query.get("find")?.trim();
  if (!words) return [];
  const text = textOf(chain.path(layer));
  let [position, index] = [0, 0];
  return [...text.matchAll(patternOf(words))].map((match) => {
    index += sizeOf(text.slice(position, match.index));
    position = match.index;
    return [index, index + sizeOf(match[0])];
  });
}

/**
 * Returns the ID of a character that a version's operation touched.
 * @param {State} state
 */
function changeIn({ chain, layer }) {
  const { passage, added } = chain.reach[layer];
  return (added[0] ?? passage[0])?.first;
}

export class Reading {
  layers = new MarkupLayers(() => this.redraw());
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
  #jumps = new Jumps(
    (id) => this.goTo(id),
    (words, way) => this.#find(words.trim(), way),
  );
  controls = h(
    "section",
    { class: "manner" },
    [this.#manner.element, this.#otherNotes.element],
    this.#jumps.element,
  );
  /** @type {State | undefined} */
  #state;
  /** @type {[number, number][]} The passages that the address names. */
  #found = [];
  #match = 0;

  /** @param {AbortSignal} leaving */
  constructor(leaving) {
    this.text = new TextView(leaving);
    this.card = new PassageCard(this.text, ({ snapshot, layer }) => snapshot.features(layer));
    this.text.mentionLink = ({ entity }) => this.#state?.snapshot.entityLink(entity) ?? null;
    this.element = h("div", {}, this.text.element, this.card.element);
    this.text.onMoved = () => this.#paint();
  }

  /** @param {State} state */
  show(state) {
    const { chain, layer, query } = state;
    const before = this.#state;
    this.#state = state;
    this.#manner.show(query.get("text") ?? "");
    this.card.show(state);
    this.layers.show(state);
    this.#otherNotes.show(chain, layer);
    const names = ["find", "at", "run", "note", "markup", "line"];
    const isOtherPlace = names.some(
      (name) => query.get(name) !== (before?.query.get(name) ?? null),
    );
    const isOtherVersion = before ? before.layer !== layer : query.has("v");
    if (isOtherPlace || isOtherVersion || chain !== before?.chain) {
      this.#found = namedPassages(state);
      this.#match = 0;
    }
    this.redraw(isOtherVersion && !this.#found.length ? changeIn(state) : undefined);
    this.#jumps.show(chain, layer, this.text.isLong);
    if (!isOtherPlace && !isOtherVersion) return;
    const change = () => (isOtherVersion ? this.text.element.querySelector(".now") : null);
    const target = this.#bringMatch() ?? this.#bringNote() ?? change();
    if (target) reveal(target);
  }

  /**
   * Scrolls to a character, which may be struck, unless it is in sight.
   * @param {number} id
   */
  goTo(id) {
    const target = this.text.bring(id);
    if (target) reveal(target);
  }

  /**
   * @param {string} words
   * @param {number} way
   */
  #find(words, way) {
    if (words !== this.#state?.query.get("find")) {
      return adjust({ find: words, at: null, run: null, markup: null, line: null });
    }
    this.#match = (this.#match + way + this.#found.length) % (this.#found.length || 1);
    const target = this.#bringMatch();
    this.#paint();
    if (target) reveal(target);
  }

  #bringMatch() {
    const words = this.#state?.query.get("find") ?? "";
    this.#jumps.showMatch(words, this.#match, this.#found.length);
    const passage = this.#found[this.#match];
    if (!passage) return null;
    this.text.bringIndex(passage[0]);
    return this.text.rangeOf(...passage);
  }

  /** Builds the first note that has the words which the address names, and returns it. */
  #bringNote() {
    const words = this.#state?.query.get("note")?.trim();
    if (!words || !this.#state) return null;
    const { chain, layer } = this.#state;
    const note = chain.notes.find(({ content }) => patternOf(words).test(wordsIn(content)));
    for (const [first, size, since, until] of note?.covers ?? []) {
      if (first > 0 && since <= layer && layer < until) this.text.bring(first + (size || 1) - 1);
    }
    return this.text.element.querySelector(".note.found");
  }

  /** @param {number} [id] A character that is about to be scrolled to. */
  redraw(id) {
    if (!this.#state) return;
    const { chain, layer, hidden, query } = this.#state;
    const isClean = query.get("text") === "clean";
    const hadFocus = this.text.element.contains(document.activeElement);
    this.text.show({ chain, layer, hidden, isClean, tags: this.layers.tags }, id);
    if (hadFocus && document.activeElement === document.body) {
      this.text.element.focus({ preventScroll: true });
    }
    this.#paint();
  }

  /** Marks the passages and the notes that the address names. */
  #paint() {
    const first = Math.max(0, this.#match - MOST_TINTED / 2);
    const near = this.#found.slice(first, first + MOST_TINTED);
    tint(
      "found",
      near.map((passage) => this.text.rangeOf(...passage)),
    );
    const words = this.#state?.query.get("note")?.trim();
    for (const note of this.text.element.querySelectorAll(words ? ".note" : ".note.found")) {
      const text = note.querySelector(".content")?.textContent ?? "";
      note.classList.toggle("found", !!words && patternOf(words).test(text));
    }
    this.onDrawn();
  }
}
