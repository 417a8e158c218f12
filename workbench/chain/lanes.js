/** Lays out the version tree as rows in layer order, each on a lane. */

/** @import { Chain } from "./chain.js" */

/**
 * @typedef {object} TreeRow
 * @property {number} layer
 * @property {number} lane
 * @property {number | null} from The parent's lane.
 * @property {number[]} passing The lanes that go through the row, or on from it.
 * @property {boolean} continues Whether the version has children.
 */

/** Further branches share the last lane. */
const LANES = 6;

/**
 * Gives each version a lane. A parent's last child keeps its lane, and earlier ones branch off.
 * @param {Chain} chain
 * @param {number[]} layers The versions to list, in order, with the base.
 * @returns {TreeRow[]}
 */
export function lanesOf(chain, layers) {
  const listed = new Set(layers);
  /** @type {number[]} Each version's nearest listed ancestor. */
  const above = [];
  for (const { parent_layer: parent } of chain.versions) {
    above.push(parent === null ? -1 : listed.has(parent) ? parent : above[parent]);
  }
  const lastChild = new Map(layers.map((layer) => [above[layer], layer]));
  /** @type {Map<number, number>} */
  const laneOf = new Map();
  const waiting = new Array(LANES).fill(0);
  return layers.map((layer) => {
    const from = laneOf.get(above[layer]) ?? null;
    let lane = from ?? 0;
    if (from !== null && lastChild.get(above[layer]) === layer) waiting[lane]--;
    else if (from !== null) lane = waiting.includes(0) ? waiting.indexOf(0) : LANES - 1;
    const passing = [...waiting.keys()].filter((other) => waiting[other]);
    const continues = lastChild.has(layer);
    if (continues) waiting[lane]++;
    laneOf.set(layer, lane);
    return { layer, lane, from, passing, continues };
  });
}
