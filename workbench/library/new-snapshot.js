/** Starts a snapshot from a pasted text. */

import { snapshotLink, snapshotPath } from "../shell/address.js";
import { send } from "../shell/api.js";
import { field, openDialog } from "../shell/controls.js";
import { fill, h } from "../shell/dom.js";
import { keepDraft } from "../shell/drafts.js";
import { failure } from "../shell/notices.js";
import { nameFrom } from "../shell/wording.js";
import { nameTaken } from "./importer.js";

/** @param {string} into */
export function openNewSnapshot(into) {
  const title = h("input", { dir: "auto", autofocus: true, autocomplete: "off" });
  const part = {
    required: true,
    pattern: "[^\\/]+",
    title: "Any name without /",
    autocomplete: "off",
  };
  const corpus = h("input", { ...part, value: into, list: "known-corpora" });
  const name = h("input", part);
  const text = h("textarea", { rows: 12, required: true, dir: "auto", class: "serif" });
  const clear = keepDraft(text, "new snapshot");
  const outcome = h("div");
  const create = h("button", { class: "primary" }, "Create");
  // Until a name is typed, the name follows the title.
  title.addEventListener("input", () => {
    name.defaultValue = nameFrom(title.value);
  });

  /** @param {SubmitEvent} event */
  async function onsubmit(event) {
    event.preventDefault();
    const file = new Blob([
      JSON.stringify({ title: title.value.trim() || undefined, text: text.value, operations: [] }),
    ]);
    const path = snapshotPath(`${corpus.value.trim()}/${name.value.trim()}`);
    create.disabled = true;
    try {
      const { snapshots } = await send(path, { method: "PUT", file, query: { from: "json" } });
      clear();
      location.hash = snapshotLink(snapshots[0].id, { view: "edit" });
    } catch (error) {
      fill(outcome, failure(nameTaken(error)));
    }
    create.disabled = false;
  }

  const form = h(
    "form",
    { class: "stack", onsubmit },
    h(
      "div",
      { class: "thirds" },
      field("Title", title),
      field("Corpus", corpus),
      field("Name", name),
    ),
    field(
      "Base text",
      text,
      "The text as it was first written. It is stored exactly as it stands here.",
    ),
    outcome,
    h("div", { class: "actions" }, create),
  );
  openDialog("New snapshot", form);
}
