/** Metadata as a list of facts, and as a line under a title. */

import { h } from "../shell/dom.js";
import { capitalised } from "../shell/wording.js";
import { facts } from "../text/captions.js";

/** @typedef {Record<string, string | number>} Metadata */

export const NAMING = /^(hand|stage)(-description)?:(.+)$/s;
const SHOWN_ELSEWHERE = ["title", "description", "year", "date_range"];

/** @param {Metadata} metadata */
export function dateOf({ date, date_range: range, date_text: worded }) {
  const [start, end] = String(range ?? "").split("/");
  if (!range) return String(date ?? worded ?? "");
  return start === ".." ? `until ${end}` : end === ".." ? `from ${start}` : `${start} to ${end}`;
}

/**
 * Makes a link of an address on the web, and leaves any other text as it is.
 * @param {string} text
 */
export const linked = (text) =>
  /^https?:\/\/\S+$/.test(text) ? h("a", { href: text, rel: "noreferrer" }, text) : text;

/**
 * Joins the parts that are there with dots.
 * @param {(string | Node | false | null | undefined)[]} parts
 */
export const dotted = (...parts) =>
  parts.filter(Boolean).flatMap((part, index) => [index > 0 && " · ", h("bdi", {}, part)]);

/** @param {Metadata} metadata */
export function metadataFacts(metadata) {
  /** @type {[string, string | HTMLElement][]} */
  const pairs = Object.entries(metadata).flatMap(([key, value]) => {
    const [, kind, isDescription, own] = key.match(NAMING) ?? [];
    if (SHOWN_ELSEWHERE.includes(key)) return [];
    if (key === "date") return [["Date", dateOf(metadata)]];
    if (key === "date_text") return [["Dated", String(value)]];
    if (!kind) return [[capitalised(key), linked(String(value))]];
    const [name, about] = [metadata[`${kind}:${own}`], metadata[`${kind}-description:${own}`]];
    if (isDescription && name) return [];
    return [[`${capitalised(kind)} ${own}`, [name, about].filter(Boolean).join(": ")]];
  });
  return facts(pairs);
}
