/**
 * Divides a text into sections that can be read one at a time, in any version.
 *
 * A cut stands at the end of a row, in base text that no operation removes or moves, so every
 * version has all cuts in the same order. Sections between which text moves, or which share a
 * note, form a group and are read together.
 */

import { partsOf } from "./parts.js";
import { piecesOf } from "./struck-text.js";

/** @import { Note } from "../text/notes.js" */
/** @import { Chain, Segment } from "./chain.js" */
/** @import { Piece } from "./struck-text.js" */

/**
 * @typedef {object} Cut
 * @property {Segment} segment
 * @property {number} part How many of the segment's parts stand before the cut.
 * @property {number} size How many of its characters do.
 * @property {number} feeds How many of its line feeds do.
 * @property {boolean} startsLine
 */

/**
 * @typedef {object} Section
 * @property {number} number
 * @property {Cut | null} from
 * @property {Cut | null} to
 * @property {Group} group
 * @property {number} size Its characters in the present version.
 * @property {number} feeds Its line feeds in the present version.
 * @property {number} weight The characters that it has in any version, roughly.
 */

/**
 * @typedef {object} Group
 * @property {Section[]} sections
 * @property {number[]} layers The operations that touch it.
 * @property {Note[]} notes
 * @property {number} changes Rises whenever a step adds or takes back one of those operations.
 */

/**
 * @typedef {object} Stretch A section in one version, with its struck text.
 * @property {Piece[]} pieces The first reaches back before `from`, and the last beyond `to`.
 * @property {Cut | null} from
 * @property {Cut | null} to
 * @property {Piece[]} related The pieces of the whole group.
 * @property {Note[]} notes The notes of the whole group.
 */

/**
 * @param {Chain} chain
 * @param {number} spacing
 */
function cutsOf(chain, spacing) {
  const noted = chain.notes.flatMap(({ covers }) => covers.filter(([first]) => first > 0));
  const unfit = new Set(chain.covering(noted.map(([first, size]) => [first, size || 1])));
  /** @param {number} layer */
  const annotates = (layer) => chain.versions[layer].operation?.kind === "annotate";
  const parts = partsOf(chain);
  /** @type {Cut[]} */
  const cuts = [];
  let length = 0;
  for (const segment of chain.path(0)) {
    const isFixed = !unfit.has(segment) && segment.touchedBy.every(annotates);
    let [size, feeds] = [0, 0];
    for (const [index, part] of parts[segment.number].entries()) {
      const startsLine = part.text === "\n";
      size += part.size;
      length += part.size;
      feeds += Number(startsLine);
      if (!(isFixed && part.endsRow && length >= spacing)) continue;
      cuts.push({ segment, part: index + 1, size, feeds, startsLine });
      length = 0;
    }
  }
  // The last section needs some text in every version, to carry the sign of a note at the end.
  return cuts.slice(0, -1);
}

export class Sections {
  /** @type {Section[]} By segment: one section of the group in which the segment starts. */
  #homes;
  /** @type {number[]} By segment. */
  #feeds;
  /** @type {Group[][]} By layer. */
  #touched;
  /** By layer: 1 for the operations on the way to the present version. */
  #isApplied;
  /** @type {Map<Group, Piece[][]>} */
  #read = new Map();
  layer = 0;

  /**
   * @param {Chain} chain
   * @param {number} spacing The least number of base characters between two cuts.
   */
  constructor(chain, spacing) {
    this.chain = chain;
    const cuts = cutsOf(chain, spacing);
    this.#feeds = partsOf(chain).map((parts) => parts.filter(({ text }) => text === "\n").length);
    this.#homes = new Array(chain.segments.length);
    this.#isApplied = new Uint8Array(chain.versions.length);
    /** @type {Section[]} */
    this.all = [...cuts, null].map((to, number) => {
      /** @type {Group} */
      const group = { sections: [], layers: [], notes: [], changes: 0 };
      const from = cuts[number - 1] ?? null;
      group.sections.push({ number, from, to, group, size: 0, feeds: 0, weight: 0 });
      return group.sections[0];
    });
    const borders = new Set(cuts.map(({ segment }) => segment));
    for (const section of this.all) this.#explore(section, borders);
    this.#groupNotes();
    this.#touched = chain.reach.map(({ passage, other, added }, layer) => {
      const groups = [...passage, ...other, ...added].map(
        ({ number }) => this.#homes[number].group,
      );
      const distinct = [...new Set(groups)];
      for (const group of distinct) group.layers.push(layer);
      return distinct;
    });
    for (const { group } of this.all.filter((one) => one === one.group.sections[0])) {
      group.sections.sort((one, other) => one.number - other.number);
    }
    for (const section of this.all) this.#measure(section);
  }

  /**
   * Follows the links of all versions through a section.
   * @param {Section} section
   * @param {Set<Segment>} borders The segments that have a cut.
   */
  #explore(section, borders) {
    const { from, to } = section;
    if (from && from.segment === to?.segment) return;
    if (to) this.#homes[to.segment.number] = section;
    const waiting = this.chain.followers(from?.segment.first ?? 0);
    for (let segment = waiting.pop(); segment; segment = waiting.pop()) {
      if (borders.has(segment)) continue;
      const home = this.#homes[segment.number];
      if (home) join(home, section);
      else {
        this.#homes[segment.number] = section;
        section.weight += segment.size;
        for (const next of this.chain.followers(segment.first)) waiting.push(next);
      }
    }
  }

  #groupNotes() {
    const last = this.all[this.all.length - 1];
    const homes = this.chain.notes.map(({ covers }) => {
      const found = covers.flatMap(([first, size]) =>
        first < 0 ? last : this.chain.covering([[first, size || 1]]).map((one) => this.#home(one)),
      );
      for (const other of found) join(found[0], other);
      return found[0];
    });
    for (const [index, home] of homes.entries()) home?.group.notes.push(this.chain.notes[index]);
  }

  /** @param {Segment} segment */
  #home(segment) {
    return this.#homes[segment.number];
  }

  /**
   * Lists a section's segments in the present version, with the one that `to` cuts.
   * @param {Section} section
   */
  #path({ from, to }) {
    /** @type {Segment[]} */
    const path = [];
    if (from && from.segment === to?.segment) return path;
    let at = this.chain.after(from?.segment.first ?? 0, this.layer);
    for (; at; at = at === to?.segment ? null : this.chain.after(at.first, this.layer)) {
      path.push(at);
    }
    return path;
  }

  /** @param {Section} section */
  #measure(section) {
    const { from, to } = section;
    const whole = [...(from ? [from.segment] : []), ...this.#path(section)];
    if (to) whole.pop();
    section.size = (to?.size ?? 0) - (from?.size ?? 0);
    section.feeds = (to?.feeds ?? 0) - (from?.feeds ?? 0);
    for (const { size, number } of whole) {
      section.size += size;
      section.feeds += this.#feeds[number];
    }
  }

  /**
   * Goes to a version. The cost is that of the groups which the operations in between touch.
   * @param {number} layer
   */
  moveTo(layer) {
    /** @type {Set<Group>} */
    const changed = new Set();
    for (let [old, next] = [this.layer, layer]; old !== next; ) {
      const at = Math.max(old, next);
      const parent = this.chain.versions[at].parent_layer ?? 0;
      this.#isApplied[at] = Number(at === next);
      for (const group of this.#touched[at]) changed.add(group);
      if (at === next) next = parent;
      else old = parent;
    }
    if (layer !== this.layer) this.#read.clear();
    this.layer = layer;
    for (const group of changed) {
      group.changes++;
      for (const section of group.sections) this.#measure(section);
    }
  }

  /**
   * @param {Section} section
   * @returns {Stretch}
   */
  read(section) {
    const { group, from, to } = section;
    let lists = this.#read.get(group);
    if (!lists) {
      const paths = group.sections.map((one) => this.#path(one));
      const applied = group.layers.filter((at) => this.#isApplied[at]);
      lists = piecesOf(this.chain, paths, applied).map((pieces, index) => {
        const segment = group.sections[index].from?.segment;
        return segment ? [this.#border(segment), ...pieces] : pieces;
      });
      this.#read.set(group, lists);
    }
    const related = group.notes.length ? lists.flat() : [];
    return {
      pieces: lists[group.sections.indexOf(section)],
      from,
      to,
      related,
      notes: group.notes,
    };
  }

  /**
   * @param {Segment} segment
   * @returns {Piece}
   */
  #border(segment) {
    const annotated = segment.touchedBy.findLast((at) => this.#isApplied[at]) ?? 0;
    return { segment, struck: 0, placed: 0, annotated, before: undefined, later: undefined };
  }

  /**
   * Finds the section that has a character, or has it struck, or would have it in another version.
   * @param {number} id
   */
  holding(id) {
    const segment = this.chain.segmentAt(id);
    let home = this.#home(segment);
    if (home.to?.segment === segment) {
      while (home.to?.segment === segment && segment.first + home.to.size <= id) {
        home = this.all[home.number + 1];
      }
      return home;
    }
    /** @param {(piece: Piece) => boolean} fits */
    const having = (fits) => home.group.sections.find((one) => this.read(one).pieces.some(fits));
    return (
      having((piece) => piece.segment === segment && !piece.struck) ??
      having((piece) => piece.segment === segment) ??
      home
    );
  }
}

/**
 * Puts two sections into one group.
 * @param {Section} one
 * @param {Section} other
 */
function join(one, other) {
  if (one.group === other.group) return;
  const [small, large] = [one.group, other.group].sort(
    (a, b) => a.sections.length - b.sections.length,
  );
  for (const section of small.sections) {
    section.group = large;
    large.sections.push(section);
  }
}
