/** Gives each hand a colour and a letter, by the rule of gve_graph/export/hands.py. */

/** @import { Names, Version } from "./chain.js" */

/**
 * @typedef {object} Hand
 * @property {string} name The key by which operations name it, or "" for those that name none.
 * @property {string} label The name by which it is shown.
 * @property {string} description
 * @property {string} letter
 * @property {string} colour A class in hands.css.
 * @property {number} operations
 */

const FEW = 4;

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

/**
 * Gives each key a class in hands.css. A hand that is called after a colour gets that one.
 * @param {string[]} used
 * @param {string[]} named The hands that the metadata names. If they are few, they come first.
 */
export function coloursOf(used, named) {
  const keys = [...new Set([...(named.length <= FEW ? named.toSorted() : []), ...used])];
  const unclaimed = COLOURS.filter((colour) => !keys.includes(colour));
  const free = unclaimed.length ? unclaimed : COLOURS;
  let taken = 0;
  return new Map(
    keys.map((key) => [key, `hand-${COLOURS.includes(key) ? key : free[taken++ % free.length]}`]),
  );
}

/**
 * @param {Version[]} versions
 * @param {Names} given
 */
export function handsOf(versions, given) {
  const names = versions.map(nameOf);
  const known = new Map(Object.entries(given));
  /** @type {Hand} */
  const nobody = {
    name: "",
    label: "",
    description: "",
    letter: "",
    colour: "no-hand",
    operations: 0,
  };
  const named = [...known].filter(([key, { name }]) => name !== key).map(([key]) => key);
  const hands = new Map(
    [...coloursOf(names.filter(Boolean), named)].map(([name, colour], count) => {
      const { name: label = name, description = "" } = known.get(name) ?? {};
      return [name, { name, label, description, letter: letterOf(count), colour, operations: 0 }];
    }),
  );
  const byLayer = names.map((name) => hands.get(name) ?? nobody);
  for (const hand of byLayer.slice(1)) hand.operations++;
  return { byLayer, all: [...hands.values(), nobody].filter((hand) => hand.operations) };
}
