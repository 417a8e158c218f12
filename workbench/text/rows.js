/** Works out what the text of a version looks like, row by row, before it becomes elements. */

import { partsOf } from "../chain/parts.js";
import { sizeOf } from "../shell/wording.js";
import { placeNotes } from "./notes.js";

/** @import { Chain, Mark, Segment } from "../chain/chain.js" */
/** @import { Stretch } from "../chain/sections.js" */
/** @import { Piece } from "../chain/struck-text.js" */
/** @import { Tag, Tags } from "./markup.js" */
/** @import { Note } from "./notes.js" */

/**
 * @typedef {object} Run
 * @property {"span" | "ins" | "del"} name
 * @property {string} look Its classes.
 * @property {string} text
 * @property {number} size How many characters of the version it holds: none if it is struck.
 * @property {string} sign What tells hand, doubt and move where there is no colour.
 * @property {number} by The layer of the operation that it is marked for, or 0.
 * @property {number} id Its first character's.
 * @property {Segment} segment
 * @property {Tag} [tag]
 * @property {Note} [note] The note whose sign this is.
 * @property {Mark} [mention] The innermost one that covers it.
 * @property {string} [page] The label of the page that begins here.
 */

/**
 * @typedef {object} Row
 * @property {Run[]} runs
 * @property {number} line The line's number in its section, or 0 if the row continues a line.
 * @property {boolean} [isIndented]
 */

/** @typedef {{ name: Run["name"], look: string, sign: string, by: number }} Style */

/**
 * @typedef {object} Viewing
 * @property {Chain} chain
 * @property {number} layer
 * @property {boolean} isClean
 * @property {Set<string>} hidden The hands whose revisions are not marked.
 * @property {Tags | null} tags
 */

/** @type {Style} */
const PLAIN = { name: "span", look: "", sign: "", by: 0 };

/**
 * @param {Piece} piece
 * @param {Viewing} viewing
 * @returns {Style | null} Null if the piece is not shown.
 */
function styleOf({ struck, placed, annotated }, { chain, layer, isClean, hidden }) {
  if (!struck && !placed && !annotated) return PLAIN;
  const { byLayer, all } = chain.hands;
  /** @param {number} at */
  const shown = (at) => (at === layer || !(isClean || hidden.has(byLayer[at].name)) ? at : 0);
  const [gone, put, noted] = [shown(struck), shown(placed), shown(annotated)];
  if (struck && !gone) return null;
  const by = gone || put || noted;
  if (!by) return { ...PLAIN, look: "revised" };

  const { kind = "", rank = 0 } = chain.versions[by].operation ?? {};
  const isMoved = kind === "swap" || kind.startsWith("move");
  let look = `revised ${byLayer[by].colour}`;
  if (gone === layer || put === layer || noted === layer) look += " now";
  if (isClean) return { ...PLAIN, look: gone ? `${look} gap` : look, by };
  if (isMoved) look += " moved";
  if (noted && !(gone && isMoved)) look += " annotated";
  const isDoubted = rank > 1 && !(gone && kind === "replace");
  if (isDoubted) look += " uncertain";
  // What is replaced or moved is signed once, in its new form.
  const letter = all.length > 1 && (gone ? kind === "delete" : put);
  const arrow = !isMoved ? "" : gone ? `${by}→` : `→${by}`;

  const sign = arrow + (letter ? byLayer[by].letter : "") + (isDoubted ? "?" : "");
  return { name: gone ? "del" : put ? "ins" : "span", look, sign, by };
}

/**
 * @param {Viewing} viewing
 * @param {Stretch} stretch
 * @returns {Row[]}
 */
export function rowsOf(viewing, { pieces, from, to, related, notes }) {
  const parts = partsOf(viewing.chain);
  const { indented } = viewing.chain;
  let line = 1;
  /** @type {Row} */
  let row = { runs: [], line: !from || from.startsLine ? line : 0 };
  const rows = [row];

  /** @param {Run} run */
  function add(run) {
    const isAfterNote = row.runs.at(-1)?.note;
    const last = row.runs.findLast(({ note, page }) => !note && page === undefined);
    if (last?.name === run.name && last.by === run.by) {
      if (isAfterNote && run.text === " ") run.sign = "";
      else if (run.text !== "\n") last.sign = "";
      if (!run.text && !run.tag && !last.tag) return;
    } else if (last?.name === "del" && run.name !== "span") run.look += " apart";
    row.runs.push(run);
  }

  /**
   * @param {Note[]} signed
   * @param {Segment} segment
   */
  function addSigns(signed, segment) {
    const sign = { ...PLAIN, look: "note-sign", text: "", size: 0, id: segment.first, segment };
    for (const note of signed) row.runs.push({ ...sign, note });
  }

  /** @param {Segment} segment */
  function addPages(segment) {
    const sign = { ...PLAIN, look: "page-sign", text: "", size: 0, id: segment.first, segment };
    for (const { mark, since, until, isPoint } of viewing.chain.marksOn(segment)) {
      const isNow = since <= viewing.layer && viewing.layer < until;
      if (mark.kind === "page" && isPoint && isNow) row.runs.push({ ...sign, page: mark.label });
    }
  }

  /** @param {Piece} piece */
  const hasText = (piece) => !piece.struck || (!viewing.isClean && styleOf(piece, viewing));
  const seen = notes.length ? related.filter(hasText) : [];
  const { noted, signs } = placeNotes(viewing.chain, notes, viewing.layer, seen);

  for (const piece of pieces) {
    const style = styleOf(piece, viewing);
    const { segment, struck } = piece;
    const start = from && piece === pieces[0] ? from.part : 0;
    const end = to && piece === pieces.at(-1) ? to.part : undefined;
    if (!start && !row.runs.length && indented.has(segment.first)) row.isIndented = true;
    if (!style) continue;
    const { name, sign, by } = style;
    let look = noted.has(piece) ? `${style.look} noted` : style.look;
    const isMarked = viewing.chain.marksOn(segment).length > 0;
    if (isMarked && viewing.chain.marksOf(piece, viewing.layer, "heading").length)
      look += " headline";
    const mention = isMarked
      ? viewing.chain.marksOf(piece, viewing.layer, "mention").at(-1)
      : undefined;
    if (mention) look += " mention";
    if (struck && viewing.isClean) {
      add({ ...style, text: "", size: 0, id: segment.first, segment });
      continue;
    }
    const sides = signs.get(piece);
    if (sides) addSigns(sides.before, segment);
    const own = parts[segment.number];
    for (const part of start || end ? own.slice(start, end) : own) {
      const { id, text, size, endsRow } = part;
      const closing = sides && part === parts[segment.number].at(-1) ? sides.after : null;
      // After a line feed, a sign would stand on a line of its own.
      if (closing && text === "\n") addSigns(closing, segment);
      if (!row.runs.length && indented.has(id)) row.isIndented = true;
      if (isMarked && id === segment.first && !struck) addPages(segment);
      /** @type {Run} */
      const run = { name, look, sign, by, text, size: struck ? 0 : size, id, segment, mention };
      if (text === "\n" && style.look) Object.assign(run, { look: `${look} feed`, sign: "" });
      if (struck || !viewing.tags?.segments.has(segment)) add(run);
      else for (const cut of tagged(run, viewing.tags)) add(cut);
      if (closing && text !== "\n") addSigns(closing, segment);
      if (!endsRow) continue;
      row = { runs: [], line: text === "\n" && !struck ? ++line : 0 };
      rows.push(row);
    }
  }
  if ((from || rows.length > 1) && row.runs.length === 0) rows.pop();
  for (const one of rows) if (one.runs.some(endsInSpace)) one.runs = one.runs.flatMap(signedAtWord);
  return rows;
}

/** @param {Run} run */
const endsInSpace = ({ sign, text }) => sign !== "" && text.length > 1 && text.endsWith(" ");

/**
 * Puts a run's sign before its closing space, or it would seem to belong to the next word.
 * @param {Run} run
 */
function signedAtWord(run) {
  if (!endsInSpace(run)) return [run];
  const text = run.text.slice(0, -1);
  const size = Math.min(run.size, 1);
  const space = { text: " ", size, sign: "", look: `${run.look} tail`, id: run.id + sizeOf(text) };
  return [
    { ...run, text, size: run.size - size },
    { ...run, ...space },
  ];
}

/**
 * Cuts a run where markup opens or closes, and puts the tags between the parts.
 * @param {Run} run
 * @param {Tags} tags
 */
function tagged(run, { before, after }) {
  const letters = [...run.text];
  /** @type {Run[]} */
  const runs = [];
  let start = 0;
  /**
   * @param {number} end
   * @param {Tag[]} found
   */
  function cut(end, found) {
    const text = letters.slice(start, end).join("");
    if (text) runs.push({ ...run, text, size: end - start, id: run.id + start });
    start = end;
    for (const tag of found)
      runs.push({ ...run, ...PLAIN, look: tag.look, text: "", size: 0, tag, mention: undefined });
  }
  for (let index = 0; index < letters.length; index++) {
    const [opening, closing] = [before.get(run.id + index), after.get(run.id + index)];
    if (opening) cut(index, opening);
    // After a line feed, a tag would stand on a line of its own.
    if (closing) cut(run.text === "\n" ? index : index + 1, closing);
  }
  cut(letters.length, []);
  return runs;
}
