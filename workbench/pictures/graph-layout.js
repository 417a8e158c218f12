/** Sets the columns of the chain graph in rows, which wrap as lines of text do. */

import { textOf } from "../chain/chain.js";
import { excerpt } from "../shell/wording.js";

/** @import { Box } from "../chain/variants.js" */

/**
 * @typedef {object} Placed
 * @property {Box} box
 * @property {string[]} lines
 * @property {number} x
 * @property {number} y
 * @property {number} width
 * @property {number} height
 */

/**
 * @typedef {object} Column
 * @property {Placed[]} boxes
 * @property {number} left
 * @property {number} width
 * @property {number} gap The room after it, for the labels of its links.
 */

/** @typedef {(layers: number[]) => string} Labeller */

export const TEXT_FONT = "16px Georgia, 'Times New Roman', 'Liberation Serif', serif";
export const LABEL_FONT = "11px Helvetica, Arial, 'Liberation Sans', sans-serif";
export const LINE = 20;
export const PADDING = 8;
/** The height of a box's ID. */
export const HEAD = 16;
const MARGIN = 30;
const SPACING = 14;
const WIDEST_BOX = 340;
const MOST_LETTERS = 400;

const pen = document.createElement("canvas").getContext("2d");
let penFont = "";

/** @param {string} text */
export function widthOf(text, font = LABEL_FONT) {
  if (!pen) return text.length * 9;
  if (penFont !== font) pen.font = font;
  penFont = font;
  return pen.measureText(text).width;
}

/** @param {Box} box */
export const firstId = ({ segments }) => (segments.length ? String(segments[0].first) : "");

/**
 * @param {Box} box
 * @param {number} room
 * @returns {Placed}
 */
function measured(box, room) {
  const whole = excerpt(textOf(box.segments), MOST_LETTERS).replace(/^ | $/g, "␣");
  const lines = [""];
  for (const word of whole.match(/[^ ↵]{1,14}[ ↵]?|[ ↵]/gu) ?? [box.column ? "end" : "start"]) {
    const line = lines[lines.length - 1];
    const isFull = line && (widthOf(line + word, TEXT_FONT) > room || /.↵$/.test(line));
    if (isFull) lines.push(word);
    else lines[lines.length - 1] += word;
  }
  const widest = Math.max(widthOf(firstId(box)), ...lines.map((one) => widthOf(one, TEXT_FONT)));
  const height = HEAD + lines.length * LINE + 5;
  return { box, lines, x: 0, y: 0, width: widest + 2 * PADDING, height };
}

/**
 * @param {Box[]} column
 * @param {number} room
 * @param {Labeller} labelOf
 * @returns {Column}
 */
function stacked(column, room, labelOf) {
  const boxes = column.map((box) => measured(box, room));
  let [y, width, gap] = [0, 0, 0];
  for (const placed of boxes) {
    placed.y = y;
    y += placed.height + SPACING;
    width = Math.max(width, placed.width);
    for (const [to, layers] of placed.box.links) {
      if (to.column === placed.box.column + 1) gap = Math.max(gap, widthOf(labelOf(layers)));
    }
  }
  return { boxes, left: 0, width, gap: gap + 44 };
}

/**
 * Counts the arches that pass over the gap before each column.
 * @param {Box[][]} columns
 */
function crossings(columns) {
  const counts = new Array(columns.length + 1).fill(0);
  for (const box of columns.flat()) {
    for (const to of box.links.keys()) {
      if (to.column === box.column + 1) continue;
      counts[Math.min(box.column, to.column) + 1]++;
      counts[Math.max(box.column, to.column) + 1]--;
    }
  }
  for (let at = 1; at < counts.length; at++) counts[at] += counts[at - 1];
  return counts;
}

/**
 * Wraps the columns. A row that is at least half full ends where that cuts the fewest arches.
 * @param {Box[][]} boxes
 * @param {number} width
 * @param {Labeller} labelOf
 */
export function rowsOf(boxes, width, labelOf) {
  const room = Math.min(WIDEST_BOX, width * 0.42);
  const columns = boxes.map((column) => stacked(column, room, labelOf));
  const cuts = crossings(boxes);
  const rows = [];
  for (let start = 0; start < columns.length; ) {
    let [x, end, fewest] = [MARGIN, start + 1, Infinity];
    for (let at = start; at < columns.length; at++) {
      columns[at].left = x;
      x += columns[at].width + columns[at].gap;
      if (x > width) break;
      const cost = x < width / 2 ? Infinity : cuts[at + 1];
      if (cost <= fewest) [end, fewest] = [at + 1, cost];
    }
    const row = columns.slice(start, end);
    for (const column of row) {
      for (const placed of column.boxes) placed.x = column.left + (column.width - placed.width) / 2;
    }
    rows.push(row);
    start = end;
  }
  return rows;
}
