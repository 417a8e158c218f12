/** The editing panel, and the caret in the text that goes with it. */

import { adjust } from "../shell/address.js";
import { button, icon, switcher } from "../shell/controls.js";
import { fill, h, reveal } from "../shell/dom.js";
import { caption } from "../text/captions.js";
import { commit } from "./committing.js";
import { OperationForm } from "./operation-form.js";
import { ScriptPane } from "./script-pane.js";

/** @import { OpenSnapshot, State } from "../snapshot/open-snapshot.js" */
/** @import { Reading } from "../snapshot/reading.js" */

export class Editor {
  #outcome = h("div", { class: "outcome" });
  #branching = h("p", { class: "branching" });
  #pane = h("div");
  #undo = button([icon("undo"), "Undo"], () => this.#takeBack());
  #last = h("span");
  #panes = switcher(
    "Way of editing",
    [
      ["", "By selection"],
      ["language", "Operations language"],
    ],
    (pane) => adjust({ pane }),
  );
  /** @type {State | undefined} */
  #state;

  /**
   * @param {OpenSnapshot} snapshot
   * @param {Reading} reading
   * @param {AbortSignal} leaving
   */
  constructor(snapshot, reading, leaving) {
    this.snapshot = snapshot;
    this.reading = reading;
    this.form = new OperationForm(
      snapshot,
      reading.text,
      (line) => this.#store(line),
      (change) => this.#changeMarkup(change),
    );
    reading.text.noteControl = ({ number }) => {
      const done = "Removed the note. To have it again, revert in History.";
      const change = { action: `notes/${number}`, method: "DELETE", done };
      return button("Remove", () => this.#changeMarkup(change), { class: "link" });
    };
    this.script = new ScriptPane(snapshot, (lines) => this.#store(lines));
    const undoing = h("div", { class: "undoing" }, this.#undo, this.#last);
    const parts = [this.#panes.element, this.#branching, this.#outcome, this.#pane, undoing];
    this.element = h("section", { class: "editor stack", "aria-label": "Editing" }, parts);

    this.#pane.addEventListener("input", () => this.#outcome.querySelector(".success")?.remove());

    const text = reading.text.element;
    text.spellcheck = false;
    text.inputMode = "none";
    text.addEventListener("beforeinput", (event) => this.#onInput(event));
    // A composition cannot be prevented. It goes on in the form, and the text is set again.
    text.addEventListener("compositionstart", () => this.#type(""));
    text.addEventListener("input", () => {
      reading.text.clear();
      reading.redraw();
    });
    document.addEventListener("selectionchange", () => this.#onSelection(), { signal: leaving });
    reading.onDrawn = () => this.form.paint();
  }

  /** @param {State} state */
  show(state) {
    const { chain, layer, query, view } = state;
    this.#state = state;
    const pane = query.get("pane") === "language" ? "language" : "";
    const editable = String(view === "edit" && !pane);
    const text = this.reading.text.element;
    if (text.contentEditable !== editable) text.contentEditable = editable;
    if (view !== "edit") return;
    const shown = pane ? this.script : this.form;
    if (this.#pane.firstChild !== shown.element) fill(this.#pane, shown.element);
    this.#panes.show(pane);
    shown.show(state);
    this.form.paint();
    const isBranching = !pane && layer !== chain.latest;
    fill(this.#branching, isBranching && `A change will branch from ${chain.versions[layer].tag}.`);
    this.#undo.disabled = chain.latest === 0;
    const last = [
      h("b", {}, chain.versions[chain.latest].tag),
      " ",
      caption(chain, chain.latest, 24),
    ];
    fill(this.#last, chain.latest > 0 && last);
  }

  #onSelection() {
    const { text } = this.reading;
    const selection = getSelection();
    if (!text.element.isContentEditable || !selection?.rangeCount) return;
    const range = selection.getRangeAt(0);
    if (!text.element.contains(range.commonAncestorContainer)) return;
    if (range.collapsed && document.activeElement !== text.element) return;
    const start = text.indexAt(range.startContainer, range.startOffset);
    this.form.select(start, text.indexAt(range.endContainer, range.endOffset));
  }

  /**
   * The text is editable only to have a caret. Typing in it starts an operation.
   * @param {InputEvent} event
   */
  #onInput(event) {
    event.preventDefault();
    const { inputType, data, dataTransfer } = event;
    if (/Drag|Drop|Composition/.test(inputType)) return;
    if (inputType.startsWith("insert")) {
      const isBreak = inputType === "insertParagraph" || inputType === "insertLineBreak";
      this.#type(isBreak ? "\n" : (data ?? dataTransfer?.getData("text/plain") ?? ""));
    } else if (inputType.startsWith("delete")) {
      const [range] = event.getTargetRanges();
      if (range && getSelection()?.isCollapsed) {
        const { startContainer, startOffset, endContainer, endOffset } = range;
        getSelection()?.setBaseAndExtent(startContainer, startOffset, endContainer, endOffset);
      }
      this.#onSelection();
      this.form.begin("delete");
    }
  }

  /** @param {string} typed */
  #type(typed) {
    this.#onSelection();
    this.form.type(typed);
  }

  /** @param {string} lines */
  #store(lines) {
    return this.#commit({ action: "operations", json: { operations: [lines] }, done: "Saved." });
  }

  #takeBack() {
    const { chain } = this.snapshot;
    const done = `Took ${chain.versions[chain.latest].tag} back. To have it again, revert in History.`;
    return this.#commit({ action: "undo", done });
  }

  /**
   * A note or a mention makes no new version, so the page stays at the one that it shows.
   * @param {Parameters<typeof commit>[2]} change
   */
  async #changeMarkup(change) {
    const result = await commit(this.snapshot, this.#outcome, change);
    if (result !== "failed" && this.reading.element.isConnected) adjust({});
    if (result !== "stored") this.#outcome.scrollIntoView({ block: "nearest" });
    return result === "stored";
  }

  /** @param {Parameters<typeof commit>[2]} change */
  async #commit(change) {
    const wasLatest = this.#state?.layer === this.#state?.chain.latest;
    const result = await commit(this.snapshot, this.#outcome, change);
    if (!this.element.isConnected && !this.reading.element.isConnected) return result === "stored";
    if (result === "stored" || (result === "conflict" && wasLatest))
      adjust({ v: null, find: null, at: null });
    else if (result === "conflict") adjust({});
    const made = this.reading.text.element.querySelector(".now");
    if (result === "stored" && made) reveal(made);
    if (result !== "stored") this.#outcome.scrollIntoView({ block: "nearest" });
    return result === "stored";
  }
}
