/** Collates witnesses' files into a new snapshot, or adds them to a stored collation. */

import { snapshotLink, snapshotPath } from "../shell/address.js";
import { Refusal, request, send } from "../shell/api.js";
import { checkbox, field, openDialog } from "../shell/controls.js";
import { fill, h } from "../shell/dom.js";
import { failure } from "../shell/notices.js";
import { nameTaken, stemOf } from "./importer.js";

/** @type {[option: string, label: string][]} */
const SWITCHES = [
  ["ignore_case", "Ignore case"],
  ["ignore_punctuation", "Ignore punctuation"],
  ["ignore_spacing", "Ignore spacing"],
  ["ignore_accents", "Ignore accents and vowel points"],
  ["near_spellings", "Align near spellings"],
  ["star", "Make each witness from the first"],
];
/** The extensions that are not their format's name. */
const FORMATS = new Map([
  ["xml", "tei"],
  ["tsv", "csv"],
  ["fodt", "odt"],
]);
/** These go as bytes. The server reads the first two, and says how to save the others. */
const DOCUMENTS = ["docx", "odt", "doc", "rtf", "pdf", "pages"];

/**
 * @param {File} file
 * @param {string[]} formats
 */
async function witnessOf(file, formats) {
  const extension = file.name.split(".").slice(1).pop()?.toLowerCase() ?? "";
  const from = FORMATS.get(extension) ?? (formats.includes(extension) ? extension : "text");
  const content = await file.arrayBuffer();
  if (DOCUMENTS.includes(extension)) {
    const bytes = Array.from(new Uint8Array(content), (byte) => String.fromCharCode(byte));
    return { name: stemOf(file), text: btoa(bytes.join("")), base64: true, from: "docx" };
  }
  try {
    const text = new TextDecoder("utf-8", { fatal: true }).decode(content);
    return { name: stemOf(file), text, from };
  } catch {
    throw new Refusal({ detail: `${file.name} is not text in UTF-8`, hint: "save it as that" });
  }
}

/** @param {string} text */
function groupsOf(text) {
  const groups = text.split("\n").map((line) => line.split(/[\s,;]+/).filter(Boolean));
  return groups.filter((group) => group.length > 0);
}

/**
 * @param {string} into
 * @param {string[]} formats
 */
export function openCollation(into, formats) {
  const part = { required: true, pattern: "[^\\/]+", title: "Any name without /" };
  const corpus = h("input", { ...part, value: into, list: "known-corpora", autocomplete: "off" });
  const name = h("input", { ...part, autofocus: true, autocomplete: "off" });
  const chooser = h("input", { type: "file", multiple: true, required: true });
  const equivalents = h("textarea", { rows: 3, dir: "auto" });
  /** @type {Record<string, boolean>} */
  const chosen = {};
  const options = h(
    "div",
    { class: "stack tight" },
    SWITCHES.map(([key, label]) => checkbox(key, label, false, (on) => (chosen[key] = on))),
    field("Equivalents", equivalents, "One group on each line, such as u,v or colour,color."),
  );
  let isAdding = false;
  const adding = checkbox("add", "Add to the collation of this name", false, (on) => {
    isAdding = on;
    options.style.display = on ? "none" : "";
  });
  const outcome = h("div");
  const collate = h("button", { class: "primary" }, "Collate");

  /** @param {SubmitEvent} event */
  async function onsubmit(event) {
    event.preventDefault();
    const path = snapshotPath(`${corpus.value.trim()}/${name.value.trim()}`);
    const files = [...(chooser.files ?? [])];
    files.sort((one, other) => one.name.localeCompare(other.name, "en", { numeric: true }));
    collate.disabled = true;
    try {
      const witnesses = await Promise.all(files.map((file) => witnessOf(file, formats)));
      const ifMatch = (isAdding && (await request(path)).headers.get("ETag")) || undefined;
      const how = isAdding
        ? { add: true }
        : { ...chosen, equivalents: groupsOf(equivalents.value) };
      const { id } = await send(`${path}/collation`, { json: { witnesses, ...how }, ifMatch });
      location.hash = snapshotLink(id);
    } catch (error) {
      fill(outcome, failure(nameTaken(error)));
    }
    collate.disabled = false;
  }

  const form = h(
    "form",
    { class: "stack", onsubmit },
    h("div", { class: "thirds" }, field("Corpus", corpus), field("Name", name)),
    field("Witnesses", chooser, "Files in any input format, taken in the order of their names."),
    adding,
    options,
    outcome,
    h("div", { class: "actions" }, collate),
  );
  openDialog("Collate witnesses", form);
}
