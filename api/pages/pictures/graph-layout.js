/** Sets the columns of the chain graph in rows, which wrap as lines of text do. */

import { textOf } from "../chain/chain.js";
import { excerpt } from "../shell/wording.js";

/** @import { Box } from "../chain/variants.js" */

/** @typedef {{ box: Box, lines: string[], x: number, y: number, width: number, height: number }} Placed */
/** @typedef {{ d: string, label: string, x: number, y: number, layers: number[], isBack: boolean }} Wire */
/** @typedef {{ boxes: Placed[], wires: Wire[], top: number, bottom: number, width: number }} Strip */

export const TEXT_FONT = "16px Georgia, 'Times New Roman', 'Liberation Serif', serif";
export const LABEL_FONT = "11px Helvetica, Arial, 'Liberation Sans', sans-serif";
export const [LINE, PADDING, HEAD] = [20, 8, 16];
const [TRACK, BEND, EDGE, SPACING, MOST_LETTERS] = [18, 10, 30, 14, 200];

const pen = new OffscreenCanvas(1, 1).getContext("2d");

/**
 * @param {string} text
 * @param {string} font
 */
function widthOf(text, font) {
  if (!pen) return text.length * 9;
  if (pen.font !== font) pen.font = font;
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
  const widths = [
    widthOf(firstId(box), LABEL_FONT),
    ...lines.map((line) => widthOf(line, TEXT_FONT)),
  ];
  const [width, height] = [Math.max(...widths) + 2 * PADDING, HEAD + lines.length * LINE + 5];
  return { box, lines, x: 0, y: 0, width, height };
}

/**
 * @param {Box[][]} columns
 * @param {number} width
 * @param {(layers: number[]) => string} labelOf
 * @returns {Strip[]}
 */
export function stripsOf(columns, width, labelOf) {
  /** @type {Strip[]} */
  const strips = [];
  /** @type {Map<Box, { at: Placed, strip: Strip, left: number, right: number, next: number }>} */
  const places = new Map();
  let x = Infinity;
  for (const column of columns) {
    const boxes = column.map((box) => measured(box, Math.min(300, width * 0.42)));
    const widest = Math.max(...boxes.map((one) => one.width));
    const labels = column.flatMap((box) =>
      [...box.links].map(([to, layers]) => (to.column === box.column + 1 ? labelOf(layers) : "")),
    );
    const gap = Math.max(0, ...labels.map((label) => widthOf(label, LABEL_FONT))) + 44;
    if (x + widest + gap > width) {
      strips.push({ boxes: [], wires: [], top: 0, bottom: 0, width: 0 });
      x = EDGE;
    }
    const strip = strips[strips.length - 1];
    let y = 0;
    for (const at of boxes) {
      Object.assign(at, { x: x + (widest - at.width) / 2, y });
      places.set(at.box, { at, strip, left: x, right: x + widest, next: x + widest + gap });
      strip.boxes.push(at);
      y += at.height + SPACING;
    }
    x += widest + gap;
    Object.assign(strip, { bottom: Math.max(strip.bottom, y - SPACING), width: x });
  }

  /** @type {Map<Strip, [number, number][][]>} What each track above a row is taken by. */
  const tracks = new Map(strips.map((strip) => [strip, []]));
  /**
   * The height of the lowest track that is free between two places.
   * @param {Strip} strip
   * @param {number[]} between
   */
  function track(strip, ...between) {
    const [from, to] = [Math.min(...between), Math.max(...between)];
    const all = tracks.get(strip) ?? [];
    let free = all.findIndex((taken) => taken.every(([a, b]) => b < from || a > to));
    if (free < 0) free = all.push([]) - 1;
    all[free].push([from, to]);
    strip.top = Math.min(strip.top, -(free + 1) * TRACK);
    return -(free + 1) * TRACK + 4;
  }

  const links = [...places.values()].flatMap((from) =>
    [...from.at.box.links].flatMap(([box, layers]) => {
      const to = places.get(box);
      return to ? [{ from, to, layers, span: box.column - from.at.box.column }] : [];
    }),
  );
  for (const { from, to, layers, span } of links.sort(
    (a, b) => Math.abs(a.span) - Math.abs(b.span),
  )) {
    const label = labelOf(layers);
    const [y1, y2] = [from.at.y + HEAD + LINE / 2, to.at.y + HEAD + LINE / 2];
    const [out, into] = [`M${from.at.x + from.at.width} ${y1}H${from.right}`, `H${to.at.x - 1}`];
    const wire = { label, layers, isBack: span < 1 };
    if (span === 1) {
      const isInRow = from.strip === to.strip;
      // The label stands where the wire is level and alone: by the end that has no siblings.
      const isEarly = from.at.box.links.size === 1 || y1 > y2;
      const [a, b] = isEarly ? [from.next - 30, from.next - 8] : [from.right + 4, from.right + 26];
      const d = `${out}H${a}C${(a + b) / 2} ${y1} ${(a + b) / 2} ${y2} ${b} ${y2}`;
      const shift = y1 === y2 ? 0 : isEarly ? -14 : 8;
      const place = { x: (from.right + from.next) / 2 + shift, y: isEarly ? y1 : y2 };
      from.strip.wires.push({ ...wire, ...place, d: d + (isInRow ? into : `H${from.next}`) });
      from.strip.bottom = Math.max(from.strip.bottom, y2 + 8);
      if (!isInRow) to.strip.wires.push({ ...wire, label: "", x: 0, y: 0, d: `M0 ${y2}${into}` });
      continue;
    }
    const [up, down] = [from.right + BEND, to.left - BEND - 4];
    /** @type {(y: number, way: number) => string} */
    const rise = (y, way) => `${out}Q${up} ${y1} ${up} ${y1 - BEND}V${y + 6}q0 -6 ${way * 6} -6`;
    /** @type {(way: number) => string} */
    const fall = (way) => `H${down - way * 6}q${way * 6} 0 ${way * 6} 6V${y2 - 6}q0 6 6 6${into}`;
    const way = span < 1 ? -1 : 1;
    if (from.strip === to.strip) {
      const half = widthOf(label, LABEL_FONT) / 2;
      const middle = (up + down) / 2;
      const y = track(from.strip, up, down, middle - half, middle + half);
      from.strip.wires.push({ ...wire, d: rise(y, way) + fall(way), x: middle, y });
      continue;
    }
    // Between rows a link has two loose ends, each of which names the box at the other.
    const leaving = `${label} to ${firstId(to.at.box) || "end"}`.trim();
    const length = widthOf(leaving, LABEL_FONT) + 24;
    const turn = up + length > width ? -1 : 1;
    const high = track(from.strip, up, up + turn * length);
    const d = `${rise(high, turn)}H${up + turn * length}`;
    from.strip.wires.push({ ...wire, label: leaving, d, x: up + (turn * length) / 2, y: high });
    const coming = `${label} from ${firstId(from.at.box) || "start"}`.trim();
    const reach = widthOf(coming, LABEL_FONT) + 20;
    const side = down < reach ? -1 : 1;
    const y = track(to.strip, down, down - side * reach);
    const arrival = `M${down - side * reach} ${y}${fall(side)}`;
    to.strip.wires.push({ ...wire, label: coming, d: arrival, x: down - (side * reach) / 2, y });
  }
  return strips;
}
