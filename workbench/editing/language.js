/** Writes what the form holds as a line of the operations language. */

/** @import { Source } from "../chain/chain.js" */
/** @import { Passage } from "./passages.js" */

/** @typedef {"replace" | "delete" | "add" | "move" | "swap" | "annotate" | "stage"} Action */

/**
 * @typedef {object} Properties
 * @property {string} hand
 * @property {number} rank
 * @property {string} group
 * @property {{ name: string, value: string, isGlobal: boolean }[]} features
 * @property {Source[]} sources
 */

/**
 * @typedef {object} Draft
 * @property {Action} action
 * @property {string | null} from The input's tag, unless that is the latest version.
 * @property {Passage | null} passage
 * @property {Passage | null} target
 * @property {string} side
 * @property {string} text The new text, or the stage's name.
 */

const ESCAPES = new Map([
  ["\n", "n"],
  ["\r", "r"],
  ["\t", "t"],
]);

/** @param {string} text */
const quoted = (text) =>
  `"${text.replace(/["\\\n\r\t]/g, (one) => `\\${ESCAPES.get(one) ?? one}`)}"`;

/** @param {string} text */
const word = (text) => (/^[\p{L}\p{N}_][\p{L}\p{N}_.-]*$/u.test(text) ? text : quoted(text));

/** @param {Passage | null} passage */
function run(passage) {
  const ids = passage?.ids ?? [];
  return ids.length > 1 ? `${ids[0]}x${ids.length}` : `${ids[0] ?? 0}`;
}

/**
 * Finds the character beside which text goes, and the bracket for its side.
 * @param {Passage | null} passage
 * @param {string} side
 */
function beside(passage, side) {
  const isBefore = (passage?.caret ?? side) === "before";
  return { anchor: passage?.ids.at(isBefore ? 0 : -1) ?? "@0", bracket: isBefore ? "[" : "]" };
}

/** @param {Draft} draft */
function core({ action, passage, target, side, text }) {
  const { anchor, bracket } = beside(action === "move" ? target : passage, side);
  return {
    replace: `${run(passage)}=${quoted(text)}`,
    delete: `${run(passage)}-`,
    add: `${anchor}+${bracket}${quoted(text)}`,
    move: `${run(passage)}>${bracket}${anchor}`,
    swap: `${run(passage)}<>${run(target)}`,
    annotate: `${run(passage)}:`,
    stage: "0:",
  }[action];
}

/**
 * @param {Draft} draft
 * @param {Properties} properties A stage takes none of them.
 */
export function lineOf(draft, { hand, rank, group, features, sources }) {
  const head = `${draft.from === null ? "" : `(${draft.from}:) `}${core(draft)}`;
  if (draft.action === "stage") return `${head} [*version^=${word(draft.text.trim())}]`;
  const written = features.map(({ name, value, isGlobal }) => {
    return `${isGlobal ? "*" : ""}${word(name)}${value && `=${word(value)}`}`;
  });
  if (hand) written.unshift(`hand=${word(hand)}`);
  const parts = [
    head,
    rank && `^${rank}`,
    group && `@${word(group)}`,
    written.length && `[${written.join(" ")}]`,
    sources.length && JSON.stringify({ sources }),
  ];
  return parts.filter(Boolean).join(" ");
}
