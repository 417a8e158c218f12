/** What stands beside the text: the hands, the present operation, and the key to the marks. */

import { adjust } from "../shell/address.js";
import { checkbox } from "../shell/controls.js";
import { fill, h, refill } from "../shell/dom.js";
import { excerpt, number } from "../shell/wording.js";
import { evidence, facts, handBadge } from "../text/captions.js";

/** @import { Chain } from "../chain/chain.js" */
/** @import { View } from "./open-snapshot.js" */

/** The features that the stepper shows already. */
const SHOWN_ELSEWHERE = ["hand", "version", "alteration", "log"];

/** @returns {View} */
export function handFilter() {
  const boxes = h("div", { class: "checks" });
  const element = h("section", {}, h("h2", {}, "Hands"), boxes);
  /** @type {[Chain?, string?]} */
  let drawn = [];
  return {
    element,
    show({ chain, hidden }) {
      const setting = JSON.stringify([...hidden]);
      if (drawn[0] === chain && drawn[1] === setting) return;
      drawn = [chain, setting];
      element.hidden = !chain.hands.all.some(({ name }) => name);
      const made = chain.hands.all.map((hand) => {
        const label = [handBadge(hand), h("span", { class: "count" }, number(hand.operations))];
        const others = [...hidden].filter((name) => name !== hand.name);
        return checkbox(`hand ${hand.name}`, label, !hidden.has(hand.name), (isOn) =>
          adjust({ hide: isOn ? others : [...others, hand.name] }),
        );
      });
      refill(boxes, made);
    },
  };
}

/** @returns {View} */
export function stepDetails() {
  const element = h("section", { class: "details" });
  return {
    element,
    show({ chain, layer }) {
      const { operation, parent_layer: parent, tag, length } = chain.versions[layer];
      const features = operation?.features ?? [];
      const log = features.findLast(([name]) => name === "log")?.[1];
      /** @type {[string, string | null][]} */
      const pairs = features
        .filter(([name]) => !SHOWN_ELSEWHERE.includes(name))
        .map(([name, value, isGlobal]) => [isGlobal ? `*${name}` : name, value]);
      if (parent !== null) pairs.unshift(["made from", chain.versions[parent].tag]);
      fill(
        element,
        h("h2", {}, "Version ", h("bdi", {}, tag)),
        log && h("p", { class: "log", dir: "auto" }, log),
        facts([["characters", number(length)], ...pairs, ...evidence(chain, layer)]),
        operation && h("code", {}, excerpt(operation.line, 90)),
      );
    },
  };
}

export function marksKey() {
  const marks = [
    h("del", {}, "deleted"),
    h("ins", {}, "added"),
    h("ins", { class: "moved", "data-sign": "→7" }, "moved"),
    h("span", { class: "annotated" }, "annotated"),
    h("ins", { class: "uncertain", "data-sign": "?" }, "uncertain"),
    h("a", { class: "mention" }, "mention"),
    h("span", { class: "now" }, "this step"),
  ];
  /** @param {string[]} names */
  const keys = (...names) => names.map((name) => h("kbd", {}, name));
  return h(
    "section",
    { class: "legend" },
    h("h2", {}, "Key"),
    h("p", { class: "marks no-hand" }, marks),
    h("p", { class: "keys" }, keys("←", "→"), " step; with ", keys("Shift"), " by stage"),
    h("p", { class: "keys" }, keys("↑", "↓"), " in the text: a passage’s history"),
  );
}
