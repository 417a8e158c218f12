/** Describes operations in words. */

import { textOf } from "../chain/chain.js";
import { h } from "../shell/dom.js";
import { excerpt } from "../shell/wording.js";

/** @import { Chain, Source } from "../chain/chain.js" */
/** @import { Hand } from "../chain/hands.js" */
/** @import { Content } from "../shell/dom.js" */

/**
 * @param {Chain} chain
 * @param {number} layer
 * @param {number} [most] The length to which a passage is shortened.
 * @param {boolean} [isTerse] Leaves out the verbs that the strokes make plain.
 */
export function caption(chain, layer, most = 60, isTerse = false) {
  const { operation, stage } = chain.versions[layer];
  const reach = chain.reach[layer];
  /**
   * @param {"del" | "ins" | "q"} name
   * @param {keyof typeof reach} which
   */
  const quoted = (name, which) => h(name, { dir: "auto" }, excerpt(textOf(reach[which]), most));
  /** @param {string} words */
  const verb = (words) => (isTerse ? " " : words);

  function words() {
    switch (operation?.kind) {
      case undefined:
        return ["Base text"];
      case "replace":
        return [
          verb("Replaced "),
          quoted("del", "passage"),
          verb(" with "),
          quoted("ins", "added"),
        ];
      case "delete":
        return [verb("Deleted "), quoted("del", "passage")];
      case "add-before":
      case "add-after":
        return [verb("Added "), quoted("ins", "added")];
      case "swap":
        return [verb("Swapped "), quoted("q", "passage"), " ⇄ ", quoted("q", "other")];
      case "annotate":
        if (reach.passage.length) return ["Annotated ", quoted("q", "passage")];
        return [stage ? "Named the stage" : "Annotated the whole version"];
      default:
        return ["Moved ", quoted("q", "passage")];
    }
  }
  return h("span", { class: `caption ${chain.hands.byLayer[layer].colour}` }, words());
}

/** @param {Hand} hand */
export function handBadge({ label, description, letter, colour }) {
  const mark = h("i", { "aria-hidden": "true" }, letter || "–");
  return h(
    "span",
    { class: `hand ${colour}`, title: description || null },
    mark,
    h("bdi", {}, label || "no hand"),
  );
}

/** @param {string} name */
export const stageBadge = (name) => h("bdi", { class: "stage", title: name }, name);

/** @param {Source} source */
function sourceText({ id, type, rank, note }) {
  return [id, type && `(${type})`, rank && `rank ${rank}`, note && `– ${note}`]
    .filter(Boolean)
    .join(" ");
}

/**
 * Says how certain an operation is, and on whose authority.
 * @param {Chain} chain
 * @param {number} layer
 * @returns {[string, string][]}
 */
export function evidence(chain, layer) {
  const { rank = 0, group, sources = [] } = chain.versions[layer].operation ?? {};
  /** @type {[string, string][]} */
  const pairs = sources.map((source) => ["source", sourceText(source)]);
  if (group) pairs.unshift(["group", group]);
  if (rank) pairs.unshift(["rank", `${rank} (${rank > 1 ? "uncertain" : "certain"})`]);
  return pairs;
}

/** @param {[string, Content][]} pairs */
export function facts(pairs) {
  const items = pairs.map(([name, value]) =>
    h("div", {}, h("dt", {}, name), h("dd", { dir: "auto" }, value ?? "yes")),
  );
  return pairs.length ? h("dl", { class: "facts" }, items) : null;
}
