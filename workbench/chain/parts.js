/** Cuts a chain's segments where the rows of its text end. */

import { sizeOf } from "../shell/wording.js";

/** @import { Chain } from "./chain.js" */
/** @typedef {{ id: number, text: string, size: number, endsRow: boolean }} Part */

/** A longer paragraph is set in several rows, since a change lays its whole row out again. */
const LONGEST_ROW = 5_000;
/** @type {WeakMap<Chain, Part[][]>} */
const partsByChain = new WeakMap();

/**
 * Returns the parts of each segment.
 * @param {Chain} chain
 */
export function partsOf(chain) {
  const known = partsByChain.get(chain);
  if (known) return known;
  let length = 0;
  const parts = chain.segments.map(({ first, text }) => {
    /** @type {Part[]} */
    const found = [];
    let id = first;
    for (let rest of text.match(/\n|[^\n]+/g) ?? []) {
      while (rest) {
        const space = rest.indexOf(" ", Math.max(0, LONGEST_ROW - length));
        const cut = space < 0 ? rest : rest.slice(0, space + 1);
        const endsRow = cut === "\n" || space >= 0;
        const size = sizeOf(cut);
        found.push({ id, text: cut, size, endsRow });
        length = endsRow ? 0 : length + cut.length;
        id += size;
        rest = rest.slice(cut.length);
      }
    }
    return found;
  });
  partsByChain.set(chain, parts);
  return parts;
}
