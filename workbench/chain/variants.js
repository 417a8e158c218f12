/** Arranges the part of the chain that some versions follow as linked boxes in columns. */

/** @import { Chain, Segment } from "./chain.js" */

/**
 * @typedef {object} Box Text that the chosen versions never separate. The two ends have none.
 * @property {Segment[]} segments
 * @property {number} column
 * @property {Set<number>} layers The chosen versions that have it.
 * @property {Map<Box, number[]>} links To the boxes that follow, with the versions that go there.
 */

/** @param {Segment[]} segments */
function boxOf(segments) {
  /** @type {Box} */
  const box = { segments, column: 0, layers: new Set(), links: new Map() };
  return box;
}

/**
 * Puts the boxes in columns. Links lead to later ones, unless versions disagree about the order.
 * @param {Chain} chain
 * @param {number[]} layers
 * @returns {Box[][]}
 */
export function columnsOf(chain, layers) {
  const [start, end] = [boxOf([]), boxOf([])];
  const boxes = chain.segments.map((segment) => boxOf([segment]));
  /** One order for all boxes, as a linked list. */
  const following = new Map([[start, end]]);
  /** @type {Map<Box, Set<Box>>} */
  const sources = new Map();
  for (const layer of layers) {
    const path = [...chain.path(layer).map(({ number }) => boxes[number]), end];
    let [previous, waiting] = [start, /** @type {Box[]} */ ([])];
    let known = start;
    start.layers.add(layer);
    for (const box of path) {
      previous.links.set(box, [...(previous.links.get(box) ?? []), layer]);
      sources.set(box, (sources.get(box) ?? new Set()).add(previous));
      if (box.layers.size === 0 && box !== end) waiting.push(box);
      else {
        for (const added of waiting.reverse()) {
          following.set(added, following.get(known) ?? end).set(known, added);
        }
        [known, waiting] = [box, []];
      }
      box.layers.add(layer);
      previous = box;
    }
  }
  const order = new Set([start]);
  for (const box of order) order.add(following.get(box) ?? end);

  for (const box of order) {
    while (box !== start && box.links.size === 1) {
      const [next] = box.links.keys();
      if (next === end || sources.get(next)?.size !== 1) break;
      box.segments.push(...next.segments);
      box.links = next.links;
      order.delete(next);
    }
  }
  return ranked([...order]);
}

/** @param {Box[]} order */
function ranked(order) {
  const places = new Map(order.map((box, place) => [box, place]));
  /** @type {Box[][]} */
  const columns = [];
  for (const [box, place] of places) {
    // A box that is only reached backwards stays with its neighbours in the order.
    if (place > 0 && (box.column === 0 || place === order.length - 1)) box.column = columns.length;
    for (const next of box.links.keys()) {
      if ((places.get(next) ?? 0) > place) next.column = Math.max(next.column, box.column + 1);
    }
    columns[box.column] ??= [];
    columns[box.column].push(box);
  }
  for (const column of columns) {
    column.sort((one, other) => Math.min(...one.layers) - Math.min(...other.layers));
  }
  return columns;
}
