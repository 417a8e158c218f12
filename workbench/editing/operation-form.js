/** Makes an operation or a note from selected text. What is typed stays until stored or cancelled. */

import { button, field, switcher } from "../shell/controls.js";
import { fill, h } from "../shell/dom.js";
import { keepDraft } from "../shell/drafts.js";
import { excerpt } from "../shell/wording.js";
import { tint } from "../text/text-view.js";
import { lineOf } from "./language.js";
import { MentionFields } from "./mention-fields.js";
import { NoteFields } from "./note-fields.js";
import { locate, passageAt } from "./passages.js";
import { Preview } from "./preview.js";
import { PropertiesForm } from "./properties-form.js";

/** @import { OpenSnapshot, State } from "../snapshot/open-snapshot.js" */
/** @import { TextView } from "../text/text-view.js" */
/** @import { Change } from "./committing.js" */
/** @import { Characters, Passage } from "./passages.js" */
/** @typedef {import("./language.js").Action | "note" | "mention"} Action */

/** @type {[Action, string][]} */
const ACTIONS = [
  ["replace", "Replace"],
  ["delete", "Delete"],
  ["add", "Add"],
  ["move", "Move"],
  ["swap", "Swap"],
  ["annotate", "Annotate"],
  ["stage", "Name this stage"],
  ["note", "Write a note"],
  ["mention", "Mark a mention"],
];
const CONTEXT = 16;

/** @param {Action | null} action */
const takesText = (action) => action === "replace" || action === "add" || action === "note";

export class OperationForm {
  /** @type {Action | null} */
  #action = null;
  /** @type {Passage | null} */
  #passage = null;
  /** @type {Passage | null} */
  #target = null;
  /** @type {State | undefined} */
  #state;
  /** @type {Characters | undefined} */
  #listed;
  #line = "";
  /** @type {Change | null} The request for a note or a mention, once it is complete. */
  #marking = null;
  #mentionFields;

  #selection = h("div", { class: "selection", role: "status" });
  #actions = switcher("Operation", ACTIONS, (value) => this.begin(/** @type {Action} */ (value)));
  #text = h("textarea", { rows: 1, dir: "auto", class: "serif" });
  #textField = field("New text", this.#text);
  #stage = h("input", { dir: "auto", autocomplete: "off" });
  #stageField = field("Name of the stage", this.#stage);
  #side = h(
    "select",
    {},
    h("option", { value: "after" }, "After it"),
    h("option", { value: "before" }, "Before it"),
  );
  #sideField = field("Where", this.#side);
  #noteFields = new NoteFields();
  #properties = new PropertiesForm();
  #save = h("button", { class: "primary" }, "Save");

  /**
   * @param {OpenSnapshot} snapshot
   * @param {TextView} view
   * @param {(line: string) => Promise<boolean>} store
   * @param {(change: Change) => Promise<boolean>} storeMarkup
   */
  constructor(snapshot, view, store, storeMarkup) {
    this.#mentionFields = new MentionFields(snapshot.id.split("/")[0], async ({ number }) => {
      const change = { action: `markup/${number}`, method: "DELETE", done: "Removed the mention." };
      if (await storeMarkup(change)) this.#finish();
    });
    this.view = view;
    this.clearText = keepDraft(this.#text, `text ${snapshot.id}`);
    // The user did not write the line, so a place in it would tell them nothing.
    this.preview = new Preview(snapshot, (faults) => faults.map(({ detail }) => ({ detail })));
    const cancel = button("Cancel", () => this.#finish());
    this.details = h(
      "div",
      { class: "stack" },
      [this.#textField, this.#stageField, this.#sideField, this.#properties.element],
      [this.#noteFields.element, this.#mentionFields.element],
      this.preview.element,
      h("div", { class: "actions" }, this.#save, cancel),
    );
    this.element = h(
      "form",
      { class: "stack" },
      this.#selection,
      this.#actions.element,
      this.details,
    );
    this.element.addEventListener("input", () => this.#update());
    this.element.addEventListener("submit", async (event) => {
      event.preventDefault();
      const storing = this.#marking ? storeMarkup(this.#marking) : this.#line && store(this.#line);
      if (await storing) this.#finish();
    });
    this.#text.addEventListener("keydown", (event) => {
      if (event.key !== "Enter" || event.shiftKey || event.isComposing) return;
      event.preventDefault();
      this.element.requestSubmit();
    });
    this.#textField.append(h("small", {}, "Enter saves; Shift+Enter breaks the line."));
  }

  /** Listing a book's characters takes longer than a step, so it waits for a selection. */
  get #characters() {
    this.#listed ??= this.#state?.chain.characters(this.#state.layer);
    return this.#listed ?? { ids: [], letters: [] };
  }

  /** @param {State} state */
  show(state) {
    const isOtherChain = state.chain !== this.#state?.chain;
    if (isOtherChain) this.#properties.suggest(state.chain);
    if (isOtherChain || state.layer !== this.#state?.layer) this.#listed = undefined;
    this.#state = state;
    this.#update(isOtherChain);
  }

  /**
   * Takes a selection as the passage, or as where a move or a swap goes.
   * @param {number} start
   * @param {number} end
   */
  select(start, end) {
    const passage = passageAt(this.#characters, start, end);
    const hasPassage = this.#passage?.caret === null && locate(this.#characters, this.#passage);
    if (this.#takesTarget() && hasPassage) this.#target = passage;
    else this.#passage = passage;
    this.#update();
  }

  /**
   * @param {Action} action
   * @param {string} [typed] The start of the new text.
   */
  begin(action, typed = "") {
    this.#action = action;
    this.#target = null;
    this.#update();
    if (takesText(action)) {
      this.#text.focus();
      this.#text.setRangeText(typed, this.#text.value.length, this.#text.value.length, "end");
      this.#text.dispatchEvent(new Event("input", { bubbles: true }));
    } else if (action === "stage") this.#stage.focus();
    else if (action === "mention") this.#mentionFields.begin();
    else if (action === "delete") this.#save.focus();
    else if (this.#takesTarget()) this.#returnToText();
  }

  /** @param {string} typed Replaces the selection, or is added at the caret. */
  type(typed) {
    this.#passage = this.#target ?? this.#passage;
    this.begin(this.#passage?.caret ? "add" : "replace", typed);
  }

  #takesTarget() {
    return this.#action === "move" || this.#action === "swap";
  }

  /** Puts the caret after the passage, so that the keyboard goes on from there. */
  #returnToText() {
    const place = this.#passage && locate(this.#characters, this.#passage);
    const range = place ? this.view.rangeOf(...place) : null;
    this.view.element.focus({ preventScroll: true });
    const change = [...this.view.element.querySelectorAll(".now")].at(-1);
    if (range) getSelection()?.collapse(range.endContainer, range.endOffset);
    else if (change) getSelection()?.collapse(change, change.childNodes.length);
  }

  #finish() {
    this.#action = this.#passage = this.#target = null;
    this.#stage.value = "";
    this.clearText();
    this.#properties.clear();
    this.#update();
    this.#returnToText();
  }

  /** Marks the passages in the text. */
  paint() {
    /** @param {Passage | null} passage */
    const ranges = (passage) => {
      const place = passage && !passage.caret && locate(this.#characters, passage);
      return place && this.element.isConnected ? [this.view.rangeOf(...place)] : [];
    };
    tint("chosen", ranges(this.#passage));
    tint("target", ranges(this.#target));
  }

  /** Says what the operation still needs, if anything. */
  #lack() {
    const [action, passage, target] = [this.#action, this.#passage, this.#target];
    if (action === "stage") return "";
    if (!passage) return "Select words in the text, or click where text is to be added.";
    if (!locate(this.#characters, passage))
      return "This version does not have that passage. Select again.";
    if (action === "note") return passage.ids.length ? "" : "A note needs some text to be on.";
    if (passage.caret && action && action !== "add") return `Select the words to ${action}.`;
    if (!this.#takesTarget()) return "";
    const hasTarget = target && locate(this.#characters, target);
    if (action === "swap") return hasTarget && !target.caret ? "" : "Now select the other passage.";
    const isInside = target?.ids.every((id) => passage.ids.includes(id));
    return hasTarget && !isInside ? "" : "Now click where it goes.";
  }

  /**
   * @param {string} label
   * @param {Passage | null} passage
   */
  #quotation(label, passage) {
    if (!passage) return null;
    const place = locate(this.#characters, passage);
    if (!passage.caret || !place) {
      return h("p", {}, h("span", {}, label), h("q", { dir: "auto" }, excerpt(passage.text, 120)));
    }
    const at = place[passage.caret === "before" ? 0 : 1];
    const [before, after] = [Math.max(0, at - CONTEXT), at].map((start, side) =>
      this.#characters.letters
        .slice(start, at + side * CONTEXT)
        .join("")
        .replaceAll("\n", "↵"),
    );
    const context = h("bdi", {}, before, h("i", { class: "gap", title: "here" }), after);
    return h("p", {}, h("span", {}, label), context);
  }

  /** @param {boolean} [isForced] Asks for a preview even if the line is the same. */
  #update(isForced = false) {
    if (!this.#state) return;
    const { chain, layer } = this.#state;
    const [action, passage, target, lack] = [
      this.#action,
      this.#passage,
      this.#target,
      this.#lack(),
    ];
    const isTargetShown = target && !(lack && target.caret);
    fill(
      this.#selection,
      action !== "stage" && this.#quotation(passage?.caret ? "At" : "Selected", passage),
      isTargetShown && this.#quotation(action === "swap" ? "With" : "To", target),
      action === "stage" &&
        h("p", { class: "muted" }, `The stage will have the text of ${chain.versions[layer].tag}.`),
      lack && h("p", { class: "muted" }, lack),
    );
    this.#actions.show(action ?? "");
    const place = action === "add" ? passage : action === "move" ? target : null;
    this.details.hidden = action === null;
    this.#textField.hidden = !takesText(action);
    this.#textField
      .querySelector("span")
      ?.replaceChildren(action === "note" ? "Text of the note" : "New text");
    this.#noteFields.element.hidden = action !== "note";
    this.#stageField.hidden = action !== "stage";
    this.#properties.element.hidden =
      action === "stage" || action === "note" || action === "mention";
    this.#mentionFields.element.hidden = action !== "mention";
    this.#sideField.hidden = place?.caret !== null;

    const text = action === "stage" ? this.#stage.value.trim() : this.#text.value;
    const isReady = action && !lack && (text || !(takesText(action) || action === "stage"));
    const from = layer === chain.latest ? null : chain.versions[layer].tag;
    const draft = isReady &&
      action !== "note" &&
      action !== "mention" && { action, from, passage, target, side: this.#side.value, text };
    const line = draft ? lineOf(draft, this.#properties.read()) : "";
    if (isForced || line !== this.#line) this.preview.show(line);
    this.#line = line;
    this.#marking = isReady && passage ? this.#markingOf(passage, this.#state) : null;
    if (action === "mention") this.#showMentions(isReady ? passage : null, this.#state);
    this.#save.disabled = !line && !this.#marking;
    this.paint();
  }

  /**
   * @param {Passage} passage
   * @param {State} state
   * @returns {Change | null}
   */
  #markingOf(passage, { chain, layer }) {
    const [version, text] = [chain.versions[layer].tag, this.#text.value];
    if (this.#action === "note" && text.trim()) {
      const json = this.#noteFields.request(this.#characters, passage, version, text);
      return { action: "notes", json, done: "Saved the note." };
    }
    const { entity } = this.#mentionFields;
    if (this.#action !== "mention" || !entity) return null;
    const json = { address: `${passage.ids[0]}x${passage.ids.length}`, entity, version };
    return { action: "mentions", json, done: "Marked the mention." };
  }

  /**
   * @param {Passage | null} passage
   * @param {State} state
   */
  #showMentions(passage, { chain, layer }) {
    const segments = new Set(passage?.ids.map((id) => chain.segmentAt(id)));
    const found = [...segments].flatMap((segment) => {
      return chain.marksOf({ segment, struck: 0 }, layer, "mention");
    });
    this.#mentionFields.show(passage?.text ?? "", [...new Set(found)]);
  }
}
