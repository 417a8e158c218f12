/** Gives each hand a colour and a letter, by the rule of gve_graph/export/hands.py. */

/** @import { Version } from "./chain.js" */

/**
 * @typedef {object} Hand
 * @property {string} name The name is "" for the operations that name none.
 * @property {string} letter
 * @property {string} colour A class in hands.css.
 * @property {number} operations
 */

/** The names of the colours in hands.css. A page's style sheets load before its modules run. */
const COLOURS = [...document.styleSheets]
  .flatMap((sheet) => (sheet.href?.endsWith("/hands.css") ? [...sheet.cssRules] : []))
  .flatMap((rule) => rule.cssText.match(/^\.hand-(\w+)/)?.[1] ?? []);

/**
 * Finds the name of an operation's hand.
 * Upstream's editions tell hands apart only by the colour of their writing.
 * @param {Version} version
 */
function nameOf({ operation }) {
  const colour = () => operation?.features.findLast(([name]) => name === "r_fore-color")?.[1];
  return operation?.hand || colour() || "";
}

/**
 * @param {number} count
 * @returns {string}
 */
const letterOf = (count) =>
  count < 0 ? "" : letterOf(Math.floor(count / 26) - 1) + String.fromCharCode(97 + (count % 26));

/** @param {Version[]} versions */
export function handsOf(versions) {
  const names = versions.map(nameOf);
  const named = [...new Set(names)].filter(Boolean);
  const unclaimed = COLOURS.filter((colour) => !named.includes(colour));
  const free = unclaimed.length ? unclaimed : COLOURS;
  let taken = 0;
  /** @type {Hand} */
  const nobody = { name: "", letter: "", colour: "no-hand", operations: 0 };
  const hands = new Map(
    named.map((name, count) => {
      const colour = COLOURS.includes(name) ? name : free[taken++ % free.length];
      return [name, { name, letter: letterOf(count), colour: `hand-${colour}`, operations: 0 }];
    }),
  );
  const byLayer = names.map((name) => hands.get(name) ?? nobody);
  for (const hand of byLayer.slice(1)) hand.operations++;
  return { byLayer, all: [...hands.values(), nobody].filter((hand) => hand.operations) };
}
