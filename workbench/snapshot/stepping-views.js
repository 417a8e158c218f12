/** The views that step through the versions: reading, editing and the diplomatic sheet. */

import { Editor } from "../editing/editor.js";
import { ImageEditing } from "../images/editing.js";
import { ImagePane } from "../images/pane.js";
import { Transcribing } from "../images/transcribing.js";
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
  #image;
  #imageEditing;
  #transcribing;
  /** @type {string | undefined} */
  #view;

  /**
   * @param {OpenSnapshot} snapshot
   * @param {AbortSignal} leaving
   */
  constructor(snapshot, leaving) {
    this.#reading = new Reading(leaving);
    this.#editor = new Editor(snapshot, this.#reading, leaving);
    this.#image = new ImagePane(this.#reading, leaving);
    this.#imageEditing = new ImageEditing(snapshot, this.#image, leaving);
    this.#transcribing = new Transcribing(snapshot);
    const middle = h("div", { class: "middle" }, this.#stepper.element, this.#leaf);
    const columns = [this.#tree.element, this.#image.element, middle, this.#aside];
    this.element = h("div", { class: "stepping-views" }, columns);
    if (snapshot.chain.images.length) this.#tree.element.open = false;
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
    this.#image.show(state);
    this.element.classList.toggle("with-image", this.#image.isShown);
    this.#imageEditing.show(state);
    this.#transcribing.show(state);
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
      fill(this.#aside, this.#diplomatic.controls, this.#image.controls, common);
      return;
    }
    const { element, controls, layers } = this.#reading;
    fill(this.#leaf, this.#transcribing.element, element);
    const manner = [controls, this.#image.controls];
    if (view === "edit")
      fill(this.#aside, this.#editor.element, manner, this.#imageEditing.element);
    else fill(this.#aside, manner, layers.element, common, marksKey());
  }
}
