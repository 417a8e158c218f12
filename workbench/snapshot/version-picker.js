/** A list from which to choose a version. */

import { h } from "../shell/dom.js";
import { caption } from "../text/captions.js";

/** @import { Chain } from "../chain/chain.js" */

/** Of more versions than this, the list has those around the chosen one. */
const MOST = 3_000;

/**
 * @param {Chain} chain
 * @param {number} layer
 */
export function versionLabel(chain, layer) {
  const { tag } = chain.versions[layer];
  const name = chain.nameOf(layer);
  if (name !== tag) return `${chain.called(name)} (${tag})`;
  return layer === 0 ? `Base text (${tag})` : layer === chain.latest ? `Latest (${tag})` : tag;
}

/**
 * Makes groups of options, whose values are tags.
 * @param {Chain} chain
 * @param {number} near
 */
export function versionOptions(chain, near) {
  const mainVersions = new Set(chain.mainVersions);
  const start = Math.max(0, near - MOST / 2);
  const others = [...chain.versions.keys()]
    .slice(start, start + MOST)
    .filter((layer) => !mainVersions.has(layer));
  /**
   * @param {number} layer
   * @param {string} label
   */
  const option = (layer, label) => h("option", { value: chain.versions[layer].tag }, label);
  const steps = others.map((layer) =>
    option(layer, `${chain.versions[layer].tag}: ${caption(chain, layer, 20).textContent}`),
  );
  const stages = chain.mainVersions.map((layer) => option(layer, versionLabel(chain, layer)));
  return [
    h("optgroup", { label: "Stages" }, stages),
    steps.length > 0 && h("optgroup", { label: "Other versions" }, steps),
  ];
}
