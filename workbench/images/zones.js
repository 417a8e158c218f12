/** Finds the zones of a piece of text, and the text of a zone. */

import { textOf } from "../chain/chain.js";
import { areaOf } from "./geometry.js";

/** @import { Chain, Cover, Segment, Span } from "../chain/chain.js" */
/** @import { Point } from "./geometry.js" */

/**
 * @typedef {object} PageImage
 * @property {string} key
 * @property {string} label
 * @property {string} name
 * @property {string | null} url
 * @property {"file" | "address" | "service" | "missing"} kind
 */

/**
 * @typedef {object} Zone
 * @property {number} number
 * @property {string} image The key of its image.
 * @property {Point[]} points
 * @property {number[] | null} frame
 * @property {boolean} page It only says that its text is somewhere on the image.
 * @property {Span[]} spans The characters that were written in it.
 * @property {Cover[]} covers
 */

const MOST_DETOURS = 50;

/** @param {Zone} zone */
const shareOf = ({ points, frame, page }) =>
  page ? Infinity : areaOf(points) / (frame ? frame[2] * frame[3] : 1);

export class Zones {
  /** @type {Map<Segment, Zone>} */
  #smallest = new Map();

  /** @param {Chain} chain */
  constructor(chain) {
    this.chain = chain;
    const sized = chain.zones.map((zone) => ({ zone, share: shareOf(zone) }));
    for (const { zone } of sized.sort((one, other) => other.share - one.share || 0)) {
      for (const segment of chain.covering(zone.spans)) this.#smallest.set(segment, zone);
    }
  }

  /** @param {string} key */
  on(key) {
    return this.chain.zones.filter(({ image, page }) => image === key && !page);
  }

  /**
   * Finds the smallest zone of a segment. Added text without one has that of its place.
   * @param {Segment} given
   */
  of(given) {
    /** @type {Segment | null} */
    let segment = given;
    for (let detour = 0; segment && detour < MOST_DETOURS; detour++) {
      const zone = this.#smallest.get(segment);
      if (zone || segment.born === 0) return zone;
      segment = this.#placeOf(segment);
    }
    return undefined;
  }

  /**
   * Finds the text that an added segment replaced, or beside which it was put.
   * @param {Segment} segment
   * @returns {Segment | null}
   */
  #placeOf({ born }) {
    const anchor = this.chain.versions[born].operation?.anchor;
    return this.chain.reach[born].passage[0] ?? (anchor ? this.chain.segmentAt(anchor) : null);
  }

  /** @param {Segment[]} segments */
  ofAll(segments) {
    const found = [...new Set(segments.flatMap((segment) => this.of(segment) ?? []))];
    return found.some(({ page }) => !page) ? found.filter(({ page }) => !page) : found;
  }

  /** @param {number} layer */
  ofChange(layer) {
    const { added, passage, other } = this.chain.reach[layer];
    return this.ofAll([...added, ...passage, ...other]);
  }

  /**
   * Gives what a version has of a zone's text. If it has none, that is the text of the first
   * version that does.
   * @param {Zone} zone
   * @param {number} layer
   * @returns {{ layer: number, segments: Segment[], text: string }}
   */
  textIn(zone, layer) {
    const own = new Set(this.chain.covering(zone.spans));
    const first = [...own].reduce((least, { born }) => Math.min(least, born), Infinity);
    const segments = this.chain.path(layer).filter((segment) => own.has(segment));
    if (!segments.length && own.size && first !== layer) return this.textIn(zone, first);
    return { layer, segments, text: textOf(segments) };
  }
}
