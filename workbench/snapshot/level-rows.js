/** Cuts a comparison into rows, so that what the two versions share stays level. */

/** @import { Change } from "../text/changes.js" */

/**
 * @typedef {object} LevelRow
 * @property {Change[]} changes
 * @property {boolean} differs
 * @property {boolean} endsLine
 * @property {[number, number]} lines Each side's line number, or 0 in the middle of a line.
 */

/** Prose is cut after the first sentence that ends beyond this length. */
const LENGTH = 240;

/** @param {Change[]} changes */
export function levelRows(changes) {
  /** @type {[number, number]} */
  const lines = [1, 1];
  /** @type {LevelRow} */
  let row = { changes: [], differs: false, endsLine: false, lines: [1, 1] };
  const rows = [row];
  let length = 0;
  for (const change of changes) {
    if (change.kind !== "same") {
      const side = change.kind === "removed" || change.kind === "moved-from" ? 0 : 1;
      lines[side] += change.text.split("\n").length - 1;
      row.changes.push(change);
      row.differs = true;
      length += change.text.length;
      continue;
    }
    for (const text of change.text.split(/(?<=\n)|(?<=[.?!] )(?=\p{Lu})/u)) {
      row.changes.push({ ...change, text });
      length += text.length;
      row.endsLine = text.endsWith("\n");
      if (!row.endsLine && !(length > LENGTH && /[.?!] $/.test(text))) continue;
      /** @type {[number, number]} */
      const numbers = row.endsLine ? [++lines[0], ++lines[1]] : [0, 0];
      row = { changes: [], differs: false, endsLine: false, lines: numbers };
      rows.push(row);
      length = 0;
    }
  }
  return rows.filter((one) => one.changes.length);
}
