/** Types a page's base text beside its image, so that the transcription is no revision of it. */

import { textOf } from "../chain/chain.js";
import { commit } from "../editing/committing.js";
import { adjust } from "../shell/address.js";
import { get } from "../shell/api.js";
import { button, field } from "../shell/controls.js";
import { fill, h } from "../shell/dom.js";
import { keepDraft } from "../shell/drafts.js";
import { failure } from "../shell/notices.js";

/** @import { OpenSnapshot, State } from "../snapshot/open-snapshot.js" */

const HELP =
  "Type the text as it was first written, line by line. What was struck or added comes " +
  "afterwards, as operations. Ctrl+Enter saves.";

export class Transcribing {
  #text = h("textarea", { rows: 6, dir: "auto", class: "serif", spellcheck: "false" });
  #outcome = h("div");
  #cancel = button("Cancel", () => this.#finish());
  element = h(
    "form",
    { class: "stack transcribing", hidden: true },
    field("Base text", this.#text, HELP),
    this.#outcome,
    h(
      "div",
      { class: "actions" },
      h("button", { class: "primary" }, "Save the text"),
      this.#cancel,
    ),
  );

  /** @param {OpenSnapshot} snapshot */
  constructor(snapshot) {
    this.snapshot = snapshot;
    this.clear = keepDraft(this.#text, `base ${snapshot.id}`);
    this.element.addEventListener("submit", (event) => {
      event.preventDefault();
      this.#store();
    });
    this.#text.addEventListener("keydown", ({ key, ctrlKey, metaKey }) => {
      if (key === "Enter" && (ctrlKey || metaKey)) this.element.requestSubmit();
    });
  }

  /** @param {State} state */
  show({ chain, view, query }) {
    const isBlank = chain.images.length > 0 && chain.segments.length === 0;
    const isShown = view === "edit" && (isBlank || query.has("transcribe"));
    const isOpening = isShown && this.element.hidden;
    this.element.hidden = !isShown;
    this.#cancel.hidden = isBlank;
    if (!isOpening) return;
    this.#text.value ||= textOf(chain.path(0));
    fill(this.#outcome);
    if (!isBlank) this.#text.focus();
  }

  async #store() {
    try {
      const recipe = await get(`${this.snapshot.path}/recipe`);
      const json = { ...recipe, base: this.#text.value };
      const change = { action: "recipe", method: "PUT", json, done: "Saved." };
      const result = await commit(this.snapshot, this.#outcome, change);
      if (!this.element.isConnected) return;
      if (result === "stored") this.#finish();
      else if (result === "conflict") adjust({ transcribe: "on" });
    } catch (error) {
      fill(this.#outcome, failure(error));
    }
  }

  #finish() {
    this.clear();
    adjust({ transcribe: null });
    const text = this.element.parentElement?.querySelector(".edition");
    if (text instanceof HTMLElement) text.focus({ preventScroll: true });
  }
}
