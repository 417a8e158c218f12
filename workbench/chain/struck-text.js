/**
 * Lists a version's text together with the text that was removed or moved on the way to it.
 * The order is that of `restore_deleted` in gve_graph/model/compare/struck_text.py, and a test
 * compares the two. Stepping cannot wait for the server, so the browser has the rule too.
 */

/** @import { Chain, Segment } from "./chain.js" */

/**
 * @typedef {object} Piece One segment in one place. The numbers are layers, and 0 means none.
 * @property {Segment} segment
 * @property {number} struck The operation that took the segment away from this place.
 * @property {number} placed The operation that put it here.
 * @property {number} annotated The last operation that annotated it, here or in an earlier place.
 * @property {Piece | undefined} before The piece that precedes this one in the text.
 * @property {Piece | undefined} later The piece for the place that the segment went to from here.
 */

/**
 * @param {Chain} chain
 * @param {number} layer
 */
export const withStruckText = (chain, layer) =>
  piecesOf(chain, [chain.path(layer)], chain.lineage(layer))[0];

/**
 * Takes the operations from the newest to the first. Replaced or swapped text goes before what
 * took its place, wherever that is now. Deleted or moved text goes before what followed it, where
 * that stood at the time. The cost is linear in the segments and in the operations.
 * @param {Chain} chain
 * @param {Segment[][]} paths Stretches of one version, in order. No text has left or entered them.
 * @param {number[]} lineage The operations on the way to that version that touch the stretches.
 */
export function piecesOf(chain, paths, lineage) {
  /** @type {Pick<Piece, "before">[]} */
  const ends = paths.map(() => ({ before: undefined }));
  /** @type {Piece[]} By segment: where it stood at the time of the operation in hand. */
  const places = new Array(chain.segments.length);
  /** @type {Piece[]} */
  const live = new Array(chain.segments.length);

  /**
   * @param {Segment[]} segments
   * @param {Pick<Piece, "before">} next The piece before which they go.
   * @param {number} struck
   */
  function insert(segments, next, struck) {
    for (const segment of segments) {
      const later = places[segment.number];
      next.before = { segment, struck, placed: 0, annotated: 0, before: next.before, later };
      places[segment.number] = next.before;
    }
  }

  for (const [index, path] of paths.entries()) {
    insert(path, ends[index], 0);
    for (const { number } of path) live[number] = places[number];
  }
  /** @param {Segment[]} segments */
  const successor = ([{ number }]) => live[number] ?? places[number];

  for (const at of lineage.toReversed()) {
    const { operation, parent_layer: parent } = chain.versions[at];
    const { passage, other, added } = chain.reach[at];
    if (operation?.kind === "annotate") {
      for (const { number } of passage) annotate(places[number], at);
      continue;
    }
    const arrived = added.length || operation?.kind === "delete" ? added : [...passage, ...other];
    for (const { number } of arrived) places[number].placed = at;
    if (other.length) {
      const [first, second] = [successor(other), successor(passage)];
      insert(passage, first, at);
      insert(other, second, at);
    } else if (added.length) insert(passage, successor(added), at);
    else {
      const next = chain.after(passage[passage.length - 1].first, parent ?? 0);
      insert(passage, next ? places[next.number] : ends[ends.length - 1], at);
    }
  }
  return ends.map((end) => {
    const pieces = [];
    for (let piece = end.before; piece; piece = piece.before) pieces.push(piece);
    return pieces.reverse();
  });
}

/**
 * Marks a piece and its segment's later places, up to the first that a newer operation annotated.
 * @param {Piece | undefined} piece
 * @param {number} layer
 */
function annotate(piece, layer) {
  for (let at = piece; at && !at.annotated; at = at.later) at.annotated = layer;
}
