/** Draws the chain graph's links: straight between neighbours, and otherwise above the row. */

import { firstId, HEAD, LINE, widthOf } from "./graph-layout.js";

/** @import { Box } from "../chain/variants.js" */
/** @import { Column, Labeller, Placed } from "./graph-layout.js" */

/** @typedef {{ d: string, label: string, x: number, y: number }} Stroke `x` and `y` are the label's. */
/** @typedef {Stroke & { layers: number[], isBack: boolean }} DrawnLink */
/** @typedef {{ placed: Placed, column: Column, row: GraphRow, y: number }} End */

const TRACK = 18;
const BEND = 6;

/** One row of the graph. */
export class GraphRow {
  /** @type {DrawnLink[]} */
  drawnLinks = [];
  top = 0;
  /** @type {[number, number][][]} The stretches that are taken on each track. */
  #tracks = [];

  /** @param {Column[]} columns */
  constructor(columns) {
    this.boxes = columns.flatMap(({ boxes }) => boxes);
    this.bottom = Math.max(...this.boxes.map(({ y, height }) => y + height));
    this.width = Math.max(...columns.map(({ left, width, gap }) => left + width + gap));
  }

  /**
   * Takes the lowest track that is free between these places, and returns its height.
   * @param {number[]} places
   */
  track(...places) {
    const [from, to] = [Math.min(...places) - BEND, Math.max(...places) + BEND];
    let free = this.#tracks.findIndex((taken) => taken.every(([a, b]) => b < from || a > to));
    if (free < 0) free = this.#tracks.push([]) - 1;
    this.#tracks[free].push([from + BEND, to - BEND]);
    this.top = Math.min(this.top, -(free + 1) * TRACK);
    return -(free + 1) * TRACK + 4;
  }
}

/** @param {End} end */
const rightOf = ({ column }) => column.left + column.width;
/** @param {End} from */
const leaving = (from) => `M${from.placed.x + from.placed.width} ${from.y}H${rightOf(from)}`;
/** @param {End} to */
const arriving = (to) => `H${to.placed.x - 1}`;
/** @param {End} from */
const riserOf = (from) => rightOf(from) + 10;
/** @param {End} to */
const dropOf = (to) => to.column.left - 14;

/**
 * @param {End} from
 * @param {number} y
 * @param {number} way 1 to turn right, -1 to turn left.
 */
function rise(from, y, way) {
  return `${leaving(from)}q10 0 10 -10V${y + BEND}q0 ${-BEND} ${way * BEND} ${-BEND}`;
}

/**
 * @param {End} to
 * @param {number} way
 */
function fall(to, way) {
  const turn = `H${dropOf(to) - way * BEND}q${way * BEND} 0 ${way * BEND} ${BEND}`;
  return `${turn}V${to.y - BEND}q0 ${BEND} ${BEND} ${BEND}${arriving(to)}`;
}

/**
 * Draws a link between neighbours. The label stands where the line is level and alone.
 * @param {End} from
 * @param {End} to
 * @param {string} label
 * @returns {Stroke[]}
 */
function direct(from, to, label) {
  const [right, next] = [rightOf(from), rightOf(from) + from.column.gap];
  const isEarly = from.placed.box.links.size === 1 || from.y > to.y;
  const [a, b] = isEarly ? [next - 30, next - 8] : [right + 4, right + 26];
  const curve = `${leaving(from)}H${a}C${(a + b) / 2} ${from.y} ${(a + b) / 2} ${to.y} ${b} ${to.y}`;
  const shift = from.y === to.y ? 0 : isEarly ? -14 : 8;
  const labelled = { label, x: (right + next) / 2 + shift, y: isEarly ? from.y : to.y };
  if (from.row === to.row) return [{ ...labelled, d: curve + arriving(to) }];
  from.row.bottom = Math.max(from.row.bottom, to.y + 8);
  return [
    { ...labelled, d: `${curve}H${next}` },
    { label: "", x: 0, y: 0, d: `M0 ${to.y}${arriving(to)}` },
  ];
}

/**
 * @param {End} from
 * @param {End} to
 * @param {string} label
 * @returns {Stroke[]}
 */
function arch(from, to, label) {
  const [up, down, half] = [riserOf(from), dropOf(to), widthOf(label) / 2];
  const [x, way] = [(up + down) / 2, up < down ? 1 : -1];
  const y = from.row.track(up, down, x - half, x + half);
  return [{ label, x, y, d: rise(from, y, way) + fall(to, way) }];
}

/**
 * Draws a link between rows as two loose ends, each of which names the box at the other.
 * @param {End} from
 * @param {End} to
 * @param {string} label
 * @param {number} width
 * @returns {Stroke[]}
 */
function looseEnds(from, to, label, width) {
  const going = `${label} to ${firstId(to.placed.box) || "end"}`.trim();
  const coming = `${label} from ${firstId(from.placed.box) || "start"}`.trim();
  const [up, down] = [riserOf(from), dropOf(to)];
  const [out, back] = [widthOf(going) + 24, widthOf(coming) + 20];
  const [end, start] = [
    up + out > width ? up - out : up + out,
    down < back ? down + back : down - back,
  ];
  const [y1, y2] = [from.row.track(up, end), to.row.track(start, down)];
  return [
    { label: going, x: (up + end) / 2, y: y1, d: `${rise(from, y1, Math.sign(end - up))}H${end}` },
    {
      label: coming,
      x: (start + down) / 2,
      y: y2,
      d: `M${start} ${y2}${fall(to, Math.sign(down - start))}`,
    },
  ];
}

/**
 * @param {Column[][]} rows
 * @param {number} width
 * @param {Labeller} labelOf
 */
export function routeLinks(rows, width, labelOf) {
  /** @type {Map<Box, End>} */
  const ends = new Map();
  const graphRows = rows.map((columns) => {
    const row = new GraphRow(columns);
    for (const column of columns) {
      for (const placed of column.boxes) {
        ends.set(placed.box, { placed, column, row, y: placed.y + HEAD + LINE / 2 });
      }
    }
    return row;
  });
  const links = [...ends].flatMap(([source, from]) =>
    [...source.links].flatMap(([target, layers]) => {
      const to = ends.get(target);
      return to ? [{ from, to, layers, span: target.column - source.column }] : [];
    }),
  );
  // Short arches take the low tracks, so that they nest.
  links.sort((one, other) => Math.abs(one.span) - Math.abs(other.span));
  for (const { from, to, layers, span } of links) {
    const draw = span === 1 ? direct : from.row === to.row ? arch : looseEnds;
    for (const [part, stroke] of draw(from, to, labelOf(layers), width).entries()) {
      (part ? to : from).row.drawnLinks.push({ ...stroke, layers, isBack: span < 1 });
    }
  }
  return graphRows;
}
