/** Notes: where their passages and signs stand in a version, and how they look in the margin. */

import { h } from "../shell/dom.js";
import { excerpt } from "../shell/wording.js";

/** @import { Chain, Cover } from "../chain/chain.js" */
/** @import { Piece } from "../chain/struck-text.js" */

/**
 * The server chooses every tag and attribute name, and leaves out links that are not safe.
 * @typedef {string | [keyof HTMLElementTagNameMap, Record<string, string>, Inline[]]} Inline
 */

/**
 * @typedef {object} Note
 * @property {number} number
 * @property {string} label Counts the notes in text order, and is the same in every version.
 * @property {string | null} type
 * @property {string | null} author
 * @property {string | null} language
 * @property {string} passage Its text in `version`, which is the latest version that has any.
 * @property {string} version
 * @property {Inline[]} content
 * @property {Cover[]} covers
 */

/** @typedef {Map<Piece, { before: Note[], after: Note[] }>} Signs */

/**
 * Finds the pieces that have a note, and the piece at which each note's sign stands. The sign
 * follows the passage, even a struck one. Without a passage it stands at the note's point.
 * @param {Chain} chain
 * @param {Note[]} notes
 * @param {number} layer
 * @param {Piece[]} pieces The pieces that are shown, in order.
 */
export function placeNotes(chain, notes, layer, pieces) {
  /** @type {Set<Piece>} */
  const noted = new Set();
  /** @type {Signs} */
  const signs = new Map();
  /** @type {number[][]} By segment: where it stands among the pieces. Moved text has two places. */
  const places = [];
  for (const [at, { segment }] of pieces.entries()) {
    places[segment.number] = [...(places[segment.number] ?? []), at];
  }

  for (const note of notes) {
    let [live, struck, point] = [-1, -1, -1];
    let struckPoint = -1;
    for (const [first, size, since, until] of note.covers) {
      const isNow = since <= layer && layer < until;
      if (first < 0 && isNow) point = pieces.length;
      for (const segment of first < 0 ? [] : chain.covering([[first, size || 1]])) {
        for (const at of places[segment.number] ?? []) {
          const remover = pieces[at].struck;
          const seen = remover ? (chain.versions[remover].parent_layer ?? 0) : layer;
          if (seen < since || until <= seen) continue;
          if (size) noted.add(pieces[at]);
          if (!size && remover) struckPoint = at;
          else if (!size) point = at;
          else if (remover) struck = Math.max(struck, at);
          else live = Math.max(live, at);
        }
      }
    }
    if (point < 0) point = struckPoint;
    const last = live < 0 ? struck : live;
    const piece = pieces[last < 0 ? Math.min(point, pieces.length - 1) : last];
    if (!piece) continue;
    const sides = signs.get(piece) ?? { before: [], after: [] };
    sides[last < 0 && point < pieces.length ? "before" : "after"].push(note);
    signs.set(piece, sides);
  }
  return { noted, signs };
}

/**
 * @param {Inline[]} content
 * @returns {string}
 */
export const wordsIn = (content) =>
  content.map((part) => (typeof part === "string" ? part : wordsIn(part[2]))).join("");

/**
 * @param {Inline[]} content
 * @returns {(string | HTMLElement)[]}
 */
const built = (content) =>
  content.map((part) => (typeof part === "string" ? part : h(part[0], part[1], built(part[2]))));

/**
 * @param {Note} note
 * @param {HTMLElement | null} [control] Something to do with the note.
 */
export function noteElement(note, control) {
  const { label } = note;
  const facts = [note.type, note.author].filter(Boolean).map((fact) => h("bdi", {}, fact));
  return h(
    "div",
    { class: "note", role: "note", "aria-label": `Note ${label}`, "data-label": label },
    note.passage && h("p", { class: "passage", dir: "auto" }, excerpt(note.passage, 60)),
    h("p", { class: "content", dir: "auto", lang: note.language }, built(note.content)),
    h("small", {}, facts, control),
  );
}
