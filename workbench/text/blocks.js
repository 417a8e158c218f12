/** A version as blocks of rows. A block's rows are worked out only when they are asked for. */

import { Sections } from "../chain/sections.js";
import { rowsOf } from "./rows.js";

/** @import { Chain } from "../chain/chain.js" */
/** @import { Section } from "../chain/sections.js" */
/** @import { Row, Viewing } from "./rows.js" */

/**
 * @typedef {object} Block
 * @property {string} key Names about the same place in every version.
 * @property {Section} section
 * @property {number} start How many characters of the version stand before it.
 * @property {number} size
 * @property {number} feeds
 * @property {number} linesBefore How many lines end before its section.
 * @property {Slice} slice
 */

/** @typedef {{ first: number, end?: number, size: number, feeds: number }} Slice */

/** A text of more characters, counting those of all versions, is built only where it is seen. */
const LONG = 100_000;
const BLOCK = 1_500;
/** A section is longer than this many blocks where much is added or deleted in one piece. */
const OVERLONG = 8;

export class Blocks {
  /** @type {Block[]} */
  all = [];
  /** @type {Viewing | undefined} */
  #viewing;
  /** @type {Map<Section, Row[]>} */
  #rows = new Map();
  /** @type {Map<Section, { state: string, slices: Slice[] }>} */
  #sliced = new Map();

  /**
   * @param {Chain} chain
   * @param {number} [size] About how many characters a block has.
   */
  constructor(chain, size) {
    const total = chain.segments.reduce((sum, segment) => sum + segment.size, 0);
    this.size = size ?? (total > LONG ? BLOCK : Number.POSITIVE_INFINITY);
    this.isLong = Number.isFinite(this.size);
    this.chain = chain;
    this.sections = new Sections(chain, this.size);
  }

  /** @param {Viewing} viewing */
  show(viewing) {
    this.#viewing = viewing;
    this.#rows.clear();
    this.sections.moveTo(viewing.layer);
    this.all = [];
    let [start, linesBefore] = [0, 0];
    for (const section of this.sections.all) {
      for (const slice of this.#slices(section, viewing)) {
        const { size, feeds } = slice;
        const key = `${section.number} ${slice.first}`;
        this.all.push({ key, section, start, size, feeds, linesBefore, slice });
        start += size;
      }
      linesBefore += section.feeds;
    }
  }

  /**
   * @param {Section} section
   * @param {Viewing} viewing
   * @returns {Slice[]}
   */
  #slices(section, { layer, isClean, hidden }) {
    const { size, feeds, weight, group } = section;
    if (Math.max(size, weight) <= this.size * OVERLONG) return [{ first: 0, size, feeds }];
    const now = group.layers.includes(layer) && layer;
    const state = JSON.stringify([group.changes, now, isClean, ...hidden]);
    const known = this.#sliced.get(section);
    if (known?.state === state) return known.slices;
    const rows = this.#rowsIn(section);
    const length = known?.slices[0].end ?? Math.ceil((rows.length * this.size) / (weight || size));
    /** @type {Slice[]} */
    const slices = [];
    for (let first = 0; first === 0 || first < rows.length; first += Math.max(1, length)) {
      const end = first + Math.max(1, length);
      const own = rows.slice(first, end);
      const sum = own.flatMap(({ runs }) => runs).reduce((all, run) => all + run.size, 0);
      slices.push({
        first,
        end: end < rows.length ? end : undefined,
        size: sum,
        feeds: own.length,
      });
    }
    this.#sliced.set(section, { state, slices });
    return slices;
  }

  /** @param {Section} section */
  #rowsIn(section) {
    if (!this.#viewing) return [];
    const rows = this.#rows.get(section) ?? rowsOf(this.#viewing, this.sections.read(section));
    this.#rows.set(section, rows);
    return rows;
  }

  /** @param {Block} block */
  rowsOf({ section, slice }) {
    return this.#rowsIn(section).slice(slice.first, slice.end);
  }

  /**
   * Finds the block that shows a character, or else one near its place.
   * @param {number} id
   */
  holding(id) {
    const section = this.sections.holding(id);
    const own = this.all.filter((block) => block.section === section);
    const segment = this.chain.segmentAt(id);
    /** @param {boolean} mustBeLive */
    const having = (mustBeLive) =>
      own.findLast((block) =>
        this.rowsOf(block).some(({ runs }) =>
          runs.some((run) => run.segment === segment && run.id <= id && (run.size || !mustBeLive)),
        ),
      );
    return own.length > 1 ? (having(true) ?? having(false) ?? own[0]) : own[0];
  }

  /** @param {number} index A character's place in the version. */
  at(index) {
    return this.all.findLast(({ start, size }) => size > 0 && start <= index) ?? this.all[0];
  }
}
