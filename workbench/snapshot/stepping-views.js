/** The views that step through the versions: reading, editing and the diplomatic sheet. */

import { Editor } from "../editing/editor.js";
import { Diplomatic } from "../pictures/diplomatic.js";
import { fill, h, isTyping } from "../shell/dom.js";
import { handFilter, marksKey, stepDetails } from "./apparatus.js";
import { Reading } from "./reading.js";
import { Stepper } from "./stepper.js";
import { VersionTree } from "./version-tree.js";

/** @import { OpenSnapshot, State } from "./open-snapshot.js" */

export class SteppingViews {
  #tree = new VersionTree();
  #stepper = new Stepper();
  #reading;
  #diplomatic = new Diplomatic();
  #hands = handFilter();
  #details = stepDetails();
  #leaf = h("div", { class: "leaf" });
  #aside = h("aside", { class: "apparatus" });
  #editor;
  /** @type {string | undefined} */
  #view;

  /**
   * @param {OpenSnapshot} snapshot
   * @param {AbortSignal} leaving
   */
  constructor(snapshot, leaving) {
    this.#reading = new Reading(leaving);
    this.#editor = new Editor(snapshot, this.#reading, leaving);
    const middle = h("div", { class: "middle" }, this.#stepper.element, this.#leaf);
    this.element = h("div", { class: "stepping-views" }, this.#tree.element, middle, this.#aside);
    /** @param {KeyboardEvent} event */
    const onKey = (event) => {
      if (event.key === "Escape") this.#reading.card.close();
      if (this.element.isConnected && !isTyping(event)) this.#stepper.onKey(event);
    };
    document.addEventListener("keydown", onKey, { signal: leaving });
  }

  /** @param {State} state */
  show(state) {
    if (state.view !== this.#view) this.#arrange(state.view);
    // The tree measures itself, which costs nothing while the rest of the page is unchanged.
    this.#tree.show(state);
    this.element.classList.toggle("with-hands", state.chain.hands.all.length > 1);
    this.#stepper.show(state);
    this.#hands.show(state);
    this.#details.show(state);
    (state.view === "diplomatic" ? this.#diplomatic : this.#reading).show(state);
    this.#editor.show(state);
  }

  /** @param {string} view */
  #arrange(view) {
    this.#view = view;
    this.element.dataset.view = view || "read";
    const common = [this.#hands.element, this.#details.element];
    if (view === "diplomatic") {
      fill(this.#leaf, this.#diplomatic.element);
      fill(this.#aside, this.#diplomatic.controls, common);
      return;
    }
    const { element, controls, layers } = this.#reading;
    fill(this.#leaf, element);
    if (view === "edit") fill(this.#aside, this.#editor.element, controls);
    else fill(this.#aside, controls, layers.element, common, marksKey());
  }
}
