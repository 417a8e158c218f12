/** The views that step through the versions: reading, editing and the diplomatic sheet. */

import { ImagePane } from "../images/pane.js";
import { Diplomatic } from "../pictures/diplomatic.js";
import { fill, h, isTyping } from "../shell/dom.js";
import { handFilter, marksKey, stepDetails } from "./apparatus.js";
import { Reading } from "./reading.js";
import { Stepper } from "./stepper.js";
import { VersionTree } from "./version-tree.js";

/** @import { EditingTools } from "../editing/tools.js" */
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
  #image;
  #tools;
  /** @type {State | undefined} */
  #state;

  /**
   * @param {OpenSnapshot} snapshot
   * @param {AbortSignal} leaving
   * @param {typeof EditingTools} [Tools] A published site has none.
   */
  constructor(snapshot, leaving, Tools) {
    this.#reading = new Reading(leaving);
    this.#image = new ImagePane(this.#reading, leaving);
    this.#tools = Tools && new Tools(snapshot, this.#reading, this.#image, leaving);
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
    if (state.view !== this.#state?.view) this.#arrange(state.view);
    this.#state = state;
    // The tree measures itself, which costs nothing while the rest of the page is unchanged.
    this.#tree.show(state);
    this.element.classList.toggle("with-hands", state.chain.hands.all.length > 1);
    this.#image.show(state);
    this.element.classList.toggle("with-image", this.#image.isShown);
    this.#tools?.images.show(state);
    this.#tools?.transcribing.show(state);
    this.#stepper.show(state);
    this.#hands.show(state);
    this.#details.show(state);
    (state.view === "diplomatic" ? this.#diplomatic : this.#reading).show(state);
    this.#tools?.editor.show(state);
  }

  /** Finds the line in which the selection starts, or gives 0 if that is not in the text. */
  selectedLine() {
    const { text } = this.#reading;
    const range = getSelection()?.rangeCount ? getSelection()?.getRangeAt(0) : undefined;
    if (!range || !this.#state || !text.element.contains(range.startContainer)) return 0;
    const { letters } = this.#state.chain.characters(this.#state.layer);
    const before = letters.slice(0, text.indexAt(range.startContainer, range.startOffset));
    return 1 + before.filter((letter) => letter === "\n").length;
  }

  /** @param {string} view */
  #arrange(view) {
    this.element.dataset.view = view || "read";
    const common = [this.#hands.element, this.#details.element];
    if (view === "diplomatic") {
      fill(this.#leaf, this.#diplomatic.element);
      fill(this.#aside, this.#diplomatic.controls, this.#image.controls, common);
      return;
    }
    const { element, controls, layers } = this.#reading;
    fill(this.#leaf, this.#tools?.transcribing.element, element);
    const manner = [controls, this.#image.controls];
    if (view === "edit")
      fill(this.#aside, this.#tools?.editor.element, manner, this.#tools?.images.element);
    else fill(this.#aside, manner, layers.element, common, marksKey());
  }
}
