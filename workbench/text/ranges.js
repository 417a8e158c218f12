/** Converts between the characters of a version and ranges of the page. */

import { sizeOf } from "../shell/wording.js";

/** @import { Shown } from "./text-view.js" */

/**
 * @param {string} text
 * @param {number} count
 */
const unitsIn = (text, count) => [...text].slice(0, count).join("").length;

/**
 * @param {Iterable<Shown>} rows
 * @param {Node} node
 * @param {number} offset
 */
export function indexAt(rows, node, offset) {
  const point = new Range();
  point.setStart(node, offset);
  let index = 0;
  for (const { element, runs, start, size } of rows) {
    if (!element.contains(node)) {
      if (point.comparePoint(element, 0) > 0) break;
      index = start + size;
      continue;
    }
    index = start;
    for (const [place, child] of element.childNodes.entries()) {
      const run = runs[place];
      if (child.firstChild === node) {
        return index + (run?.size ? sizeOf(run.text.slice(0, offset)) : 0);
      }
      if (point.comparePoint(child, 0) >= 0) break;
      index += run?.size ?? 0;
    }
    break;
  }
  return index;
}

/**
 * @param {Shown[]} rows
 * @param {number} start
 * @param {number} end
 */
export function rangeOf(rows, start, end) {
  const touched = rows.filter((row) => row.size && row.start < end && start < row.start + row.size);
  const [first, last] = [touched[0], touched.at(-1)];
  if (!first || !last) return null;
  const from = pointIn(first, Math.max(start - first.start, 0), 0);
  const to = pointIn(last, Math.min(end - last.start, last.size) - 1, 1);
  if (!from || !to) return null;
  const range = new Range();
  range.setStart(...from);
  range.setEnd(...to);
  return range;
}

/**
 * @param {Shown} row
 * @param {number} index
 * @param {0 | 1} side 0 for the point before that character, and 1 for the point after it.
 * @returns {[Node, number] | null}
 */
function pointIn({ element, runs }, index, side) {
  let rest = index;
  for (const [place, run] of runs.entries()) {
    const node = element.childNodes[place].firstChild;
    if (node && rest < run.size) return [node, unitsIn(run.text, rest + side)];
    rest -= run.size;
  }
  return null;
}

/**
 * @param {Iterable<Shown>} rows
 * @param {number} first
 * @param {number} size
 */
export function rangesOf(rows, first, size) {
  /** @type {[Range[], Range[]]} */
  const [live, struck] = [[], []];
  for (const { element, runs } of rows) {
    for (const [place, { id, text, name }] of runs.entries()) {
      if (!text || id >= first + size || id + text.length <= first) continue;
      const node = element.childNodes[place].firstChild;
      if (!node || id + sizeOf(text) <= first) continue;
      const range = new Range();
      range.setStart(node, unitsIn(text, Math.max(0, first - id)));
      range.setEnd(node, unitsIn(text, first + size - id));
      (name === "del" ? struck : live).push(range);
    }
  }
  return [...live, ...struck];
}
