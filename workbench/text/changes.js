/** The differences that the server reports, as marked text. */

import { h } from "../shell/dom.js";

/**
 * @typedef {object} Change
 * @property {"same" | "removed" | "added" | "moved-from" | "moved-to" | "annotated"} kind
 * @property {string} text
 * @property {number | null} move The number that the two ends of a move share.
 */

/** @param {Change} change */
export function changeMark({ kind, text, move }) {
  if (kind === "same") return text;
  if (kind === "annotated") return h("span", { class: "annotated" }, text);
  const content = text
    .split(/(\n)/)
    .map((part) => (part === "\n" ? h("span", { class: "feed" }, part) : part));
  const isOld = kind === "removed" || kind === "moved-from";
  const sign = move === null ? null : isOld ? `${move}→` : `→${move}`;
  return h(isOld ? "del" : "ins", { class: sign && "moved", "data-sign": sign }, content);
}
