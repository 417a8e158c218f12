/** The dialog in which the metadata of a snapshot or a work is changed. */

import { button, field, icon, openDialog } from "../shell/controls.js";
import { h } from "../shell/dom.js";
import { savingForm } from "../shell/saving-form.js";
import { capitalised } from "../shell/wording.js";
import { NAMING } from "./facts.js";

/** @import { Metadata } from "./facts.js" */

/**
 * @typedef {object} Described
 * @property {Metadata} metadata
 * @property {string[]} own The keys whose values are not inherited.
 * @property {string[]} nameable Keys such as `hand:pbs`, which get a field even without a value.
 */

const USUAL = ["author", "date", "language", "repository", "shelfmark", "licence"];
const DERIVED = ["title", "description", "year", "date_range"];
/** Of a collation with more witnesses, the others are named by adding their keys. */
const MOST_NAMEABLE = 40;

/** @param {string} key */
function labelOf(key) {
  const [, kind, isDescription, own] = key.match(NAMING) ?? [];
  if (kind) return `${isDescription ? "Description" : "Name"} of the ${kind} ${own}`;
  return key === "date_text" ? "Date as it is worded" : capitalised(key);
}

/**
 * @param {Described} described
 * @param {(changes: Record<string, string>) => Promise<unknown>} store Gets only what was changed.
 */
export function openMetadataForm({ metadata, own, nameable }, store) {
  /** @type {Map<string, HTMLInputElement | HTMLTextAreaElement>} */
  const controls = new Map();

  /** @param {string} key */
  function fieldFor(key) {
    const known = String((key === "date" && metadata.date_range) || (metadata[key] ?? ""));
    const isOwn = own.includes(key);
    const common = { dir: "auto", autocomplete: "off", placeholder: !isOwn && known };
    const isLong = key === "description" || known.includes("\n");
    const control = isLong ? h("textarea", { ...common, rows: 3 }) : h("input", common);
    control.defaultValue = isOwn ? known : "";
    controls.set(key, control);
    const help = key === "date" && "As 1816-08-21, or 1816/1817";
    return field(labelOf(key), control, known && !isOwn ? "Inherited from its work" : help);
  }

  /** @type {[HTMLInputElement, HTMLInputElement][]} */
  const added = [];
  const keys = new Set([...USUAL, ...Object.keys(metadata), ...nameable.slice(0, MOST_NAMEABLE)]);
  const rest = [...keys].filter((key) => !DERIVED.includes(key));
  const further = h("div", { class: "stack" });
  const add = () => {
    const [key, value] = [h("input", { dir: "auto" }), h("input", { dir: "auto" })];
    value.addEventListener("input", () => key.toggleAttribute("required", value.value !== ""));
    added.push([key, value]);
    further.append(h("div", { class: "thirds" }, field("Key", key), field("Value", value)));
    key.focus();
  };
  const content = [
    fieldFor("title"),
    fieldFor("description"),
    h("div", { class: "parameters" }, rest.filter((key) => !NAMING.test(key)).map(fieldFor)),
    h("div", { class: "parameters" }, rest.filter((key) => NAMING.test(key)).map(fieldFor)),
    further,
    h("div", {}, button([icon("plus"), "Add a key"], add, { class: "link" })),
  ];
  const form = savingForm(content, async () => {
    const changed = [...controls].filter(([, { value, defaultValue }]) => value !== defaultValue);
    const given = added.filter(([key, value]) => key.value.trim() && value.value);
    const pairs = [
      ...changed.map(([key, { value }]) => [key, value]),
      ...given.map(([key, value]) => [key.value, value.value]),
    ];
    if (pairs.length) await store(Object.fromEntries(pairs));
  });
  openDialog("Metadata", form);
  controls.get("title")?.focus();
}
