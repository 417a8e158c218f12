/** A version's text, with all that was struck or moved on the way to it left in place. */

/** @import { Chain, Segment } from "./chain.js" */

/** One segment in one place. The numbers are layers, and 0 means none. */
export class Piece {
  struck = 0;
  annotated = 0;
  /** @type {Piece} */
  previous = this;
  /** @type {Piece} */
  next = this;

  /**
   * @param {Segment} segment
   * @param {number} placed
   */
  constructor(segment, placed) {
    this.segment = segment;
    this.placed = placed;
  }
}

/**
 * Takes time linear in the segments and in the operations that lead to the version.
 * @param {Chain} chain
 * @param {number} layer
 */
export function withStruckText(chain, layer) {
  const ends = new Piece({ number: -1, first: 0, text: "", size: 0, born: 0, touchedBy: [] }, 0);
  /** @type {Piece[]} Where each segment stands now, or stood last. */
  const places = new Array(chain.segments.length);

  /**
   * @param {Piece} after
   * @param {Segment[]} segments
   * @param {number} placed
   */
  function place(after, segments, placed) {
    let previous = after;
    // What was struck here earlier comes first, as on a manuscript.
    while (previous.next.struck && previous.next.struck < placed) previous = previous.next;
    for (const segment of segments) {
      const piece = new Piece(segment, placed);
      piece.annotated = places[segment.number]?.annotated ?? 0;
      piece.previous = previous;
      piece.next = previous.next;
      piece.next.previous = piece;
      previous.next = piece;
      places[segment.number] = piece;
      previous = piece;
    }
  }

  /**
   * @param {Segment[]} segments
   * @param {number} by
   */
  function strike(segments, by) {
    let last = ends;
    for (const { number } of segments) {
      last = places[number];
      last.struck = by;
    }
    return last;
  }

  place(ends, chain.base, 0);
  for (const at of chain.lineage(layer)) {
    const { kind, anchor } = chain.versions[at].operation ?? {};
    const { passage, other, added } = chain.reach[at];
    if (kind === "annotate") {
      for (const { number } of passage) if (places[number]) places[number].annotated = at;
    } else if (kind === "swap") {
      const [first, second] = [strike(passage, at), strike(other, at)];
      place(first, other, at);
      place(second, passage, at);
    } else {
      const struck = strike(passage, at);
      const beside = anchor ? places[chain.segmentAt(anchor).number] : struck;
      const after = kind?.endsWith("before") ? beside.previous : beside;
      place(after, kind?.startsWith("move") ? passage : added, at);
    }
  }
  const pieces = [];
  for (let piece = ends.next; piece !== ends; piece = piece.next) pieces.push(piece);
  return pieces;
}
