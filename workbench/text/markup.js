/** Markup as tags that are pinned to character IDs, so that they stay put during a step. */

/** @import { Chain, Segment } from "../chain/chain.js" */

/**
 * @typedef {object} Markup
 * @property {string} name
 * @property {string[]} layers
 * @property {string} text
 * @property {[start: number, end: number][]} ranges
 * @property {Record<string, unknown>} annotations
 */

/** @typedef {{ markup: Markup, look: string }} Tag */
/** @typedef {{ before: Map<number, Tag[]>, after: Map<number, Tag[]>, segments: Set<Segment> }} Tags */

/** The name under which markup without a layer is switched. */
const NO_LAYER = "";
const TINTS = 4;

/**
 * @param {Chain} chain
 * @param {string} name
 */
export const layerTint = (chain, name) => `tint-${(chain.markupLayers.indexOf(name) + 1) % TINTS}`;

/** @param {Markup} markup */
const layersOf = ({ layers }) => (layers.length ? layers : [NO_LAYER]);

/**
 * @param {Chain} chain
 * @param {number} layer The version whose offsets the ranges are.
 * @param {Markup[]} markups
 * @param {string[]} shown The markup layers that are switched on.
 * @returns {Tags}
 */
export function tagsOf(chain, layer, markups, shown) {
  const { ids } = chain.characters(layer);
  /** @type {Tags} */
  const tags = { before: new Map(), after: new Map(), segments: new Set() };

  /**
   * @param {Map<number, Tag[]>} side
   * @param {number | undefined} id
   */
  function at(side, id) {
    if (id === undefined) return [];
    tags.segments.add(chain.segmentAt(id));
    const found = side.get(id) ?? [];
    side.set(id, found);
    return found;
  }

  const stretches = markups.flatMap((markup) => {
    const name = layersOf(markup).find((one) => shown.includes(one));
    if (name === undefined) return [];
    const look = `tag ${layerTint(chain, name)}`;
    return markup.ranges.map(([start, end]) => ({ markup, look, start, end }));
  });
  stretches.sort((one, other) => one.start - other.start || other.end - one.end);
  for (const { markup, look, start, end } of stretches) {
    if (start < end) {
      at(tags.before, ids[start]).push({ markup, look: `${look} opens` });
      at(tags.after, ids[end - 1]).unshift({ markup, look: `${look} closes` });
    } else if (start < ids.length) at(tags.before, ids[start]).push({ markup, look });
    else at(tags.after, ids.at(-1)).push({ markup, look });
  }
  return tags;
}
