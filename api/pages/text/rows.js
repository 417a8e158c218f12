/** What the text of a version looks like, row by row, before it becomes elements. */

import { weave } from "../chain/weave.js";
import { sizeOf } from "../shell/wording.js";

/** @import { Chain, Segment } from "../chain/chain.js" */
/** @import { Piece } from "../chain/weave.js" */
/** @import { Tag, Tags } from "./markup.js" */

/**
 * @typedef {object} Run
 * @property {"span" | "ins" | "del"} name
 * @property {string} look Its classes.
 * @property {string} text
 * @property {number} size How many characters of the version it holds: none if it is struck.
 * @property {string} sign What tells hand, doubt and move where there is no colour.
 * @property {number} id Its first character's.
 * @property {Segment} segment
 * @property {Tag} [tag]
 */

/** @typedef {{ runs: Run[], line: number }} Row `line` is 0 if the row goes on with a line. */
/** @typedef {{ id: number, text: string, size: number, endsRow: boolean }} Part */
/** @typedef {{ name: Run["name"], look: string, sign: string }} Style */

/**
 * @typedef {object} Viewing
 * @property {Chain} chain
 * @property {number} layer
 * @property {boolean} isClean
 * @property {Set<string>} hidden The hands whose revisions are not marked.
 * @property {Tags | null} tags
 */

/** A longer paragraph is set in several rows, since a change lays its whole row out again. */
const LONGEST_ROW = 5_000;
/** @type {Style} */
const PLAIN = { name: "span", look: "", sign: "" };
/** @type {WeakMap<Chain, Part[][]>} */
const partsByChain = new WeakMap();

/**
 * Each segment cut at the ends of rows.
 * @param {Chain} chain
 */
function partsOf(chain) {
  const known = partsByChain.get(chain);
  if (known) return known;
  let length = 0;
  const parts = chain.segments.map(({ first, text }) => {
    /** @type {Part[]} */
    const found = [];
    let id = first;
    for (let rest of text.match(/\n|[^\n]+/g) ?? []) {
      while (rest) {
        const space = rest.indexOf(" ", Math.max(0, LONGEST_ROW - length));
        const cut = space < 0 ? rest : rest.slice(0, space + 1);
        const endsRow = cut === "\n" || space >= 0;
        const size = sizeOf(cut);
        found.push({ id, text: cut, size, endsRow });
        length = endsRow ? 0 : length + cut.length;
        id += size;
        rest = rest.slice(cut.length);
      }
    }
    return found;
  });
  partsByChain.set(chain, parts);
  return parts;
}

/**
 * @param {Piece} piece
 * @param {Viewing} viewing
 * @returns {Style | null} Null if it is not shown.
 */
function styleOf({ struck, placed, annotated }, { chain, layer, isClean, hidden }) {
  if (!struck && !placed && !annotated) return PLAIN;
  const { byLayer, all } = chain.hands;
  /** @param {number} at */
  const shown = (at) => (at === layer || !(isClean || hidden.has(byLayer[at].name)) ? at : 0);
  const [gone, put, noted] = [shown(struck), shown(placed), shown(annotated)];
  if (struck && !gone) return null;
  const by = gone || put || noted;
  if (!by) return { name: "span", look: "revised", sign: "" };

  const { kind = "", rank = 0 } = chain.versions[by].operation ?? {};
  const isMoved = kind === "swap" || kind.startsWith("move");
  let look = `revised ${byLayer[by].colour}`;
  if (gone === layer || put === layer || noted === layer) look += " now";
  if (isClean) return { name: "span", look: gone ? `${look} gap` : look, sign: "" };
  if (isMoved) look += " moved";
  if (noted) look += " annotated";
  if (rank > 1) look += " uncertain";
  // A replacement is signed once, on its new text.
  const letter = all.length > 1 && !(gone && (isMoved || kind === "replace"));
  const arrow = !isMoved ? "" : gone ? `${by}→` : `→${by}`;
  const doubt = rank > 1 && !(gone && kind === "replace") ? "?" : "";
  const sign = arrow + (letter ? byLayer[by].letter : "") + doubt;
  return { name: gone ? "del" : put ? "ins" : "span", look, sign };
}

/**
 * @param {Viewing} viewing
 * @returns {Row[]}
 */
export function rowsOf(viewing) {
  const parts = partsOf(viewing.chain);
  let line = 1;
  /** @type {Row} */
  let row = { runs: [], line };
  const rows = [row];

  /** @param {Run} run */
  function add(run) {
    const last = row.runs.at(-1);
    if (last && run.text === "\n") run.sign = "";
    else if (last?.name === run.name && last.look === run.look && last.sign === run.sign) {
      last.sign = "";
      if (!run.text && !run.tag && !last.tag) return;
    }
    row.runs.push(run);
  }

  for (const piece of weave(viewing.chain, viewing.layer)) {
    const style = styleOf(piece, viewing);
    if (!style) continue;
    const { segment, struck } = piece;
    const { name, look, sign } = style;
    if (struck && viewing.isClean) {
      add({ name, look, sign, text: "", size: 0, id: segment.first, segment });
      continue;
    }
    for (const { id, text, size, endsRow } of parts[segment.number]) {
      /** @type {Run} */
      const run = { name, look, sign, text, size: struck ? 0 : size, id, segment };
      if (text === "\n" && look) Object.assign(run, { look: `${look} feed`, sign: "" });
      if (struck || !viewing.tags?.segments.has(segment)) add(run);
      else for (const cut of tagged(run, viewing.tags)) add(cut);
      if (!endsRow) continue;
      row = { runs: [], line: text === "\n" && !struck ? ++line : 0 };
      rows.push(row);
    }
  }
  if (rows.length > 1 && row.runs.length === 0) rows.pop();
  return rows;
}

/**
 * A run cut where markup opens or closes, with the tags between.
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
      runs.push({ ...run, ...PLAIN, look: tag.look, text: "", size: 0, tag });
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
