/** What an editor does with page images: adding and removing them, and drawing their zones. */

import { commit } from "../editing/committing.js";
import { adjust } from "../shell/address.js";
import { button } from "../shell/controls.js";
import { fill, h, refill } from "../shell/dom.js";
import { notice, warnings } from "../shell/notices.js";
import { excerpt } from "../shell/wording.js";
import { openAdding } from "./adding.js";
import { Drawing } from "./drawing.js";

/** @import { Content } from "../shell/dom.js" */
/** @import { OpenSnapshot, State } from "../snapshot/open-snapshot.js" */
/** @import { ImagePane } from "./pane.js" */
/** @import { PageImage } from "./zones.js" */

const HOW = "Drag a rectangle, or click the corners of an outline.";
const BY_KEYS = " Arrow keys place a rectangle, and with Shift they size it.";

export class ImageEditing {
  #outcome = h("div");
  #zoning = h("div", { class: "actions" });
  #managing = h("div", { class: "actions" });
  #said = h("div");
  /** Goes into the editor's column, also where there is no image yet. */
  element = h("section", { class: "stack tight page-actions" }, this.#managing, this.#said);
  #save = button("Save the zone", () => this.#store(), { class: "primary" });
  /** @type {State | undefined} */
  #state;
  /** @type {[start: number, end: number] | null} */
  #selected = null;
  /** @type {{ drawing: Drawing, image: PageImage, what: Content, json: object } | null} */
  #drawn = null;

  /**
   * @param {OpenSnapshot} snapshot
   * @param {ImagePane} pane
   * @param {AbortSignal} leaving
   */
  constructor(snapshot, pane, leaving) {
    this.snapshot = snapshot;
    this.pane = pane;
    pane.onChange = () => this.#update();
    document.addEventListener("selectionchange", () => this.#onSelection(), { signal: leaving });
  }

  /** @param {State} state */
  show(state) {
    const before = this.#state;
    this.#state = state;
    if (state.view !== "edit" && before?.view !== "edit") return;
    const isElsewhere = state.layer !== before?.layer || state.view !== before.view;
    if (isElsewhere || state.chain !== before.chain) this.#selected = null;
    if (isElsewhere) {
      this.#stop();
      fill(this.#outcome);
      fill(this.#said);
      fill(this.pane.foot, state.view === "edit" && [this.#outcome, this.#zoning]);
    }
    this.#update();
  }

  #onSelection() {
    const { text } = this.pane.reading;
    const range = getSelection()?.rangeCount ? getSelection()?.getRangeAt(0) : undefined;
    if (!range || this.#state?.view !== "edit" || !this.pane.isShown) return;
    if (!text.element.contains(range.commonAncestorContainer)) return;
    if (range.collapsed && document.activeElement !== text.element) return;
    const start = text.indexAt(range.startContainer, range.startOffset);
    const end = text.indexAt(range.endContainer, range.endOffset);
    this.#selected = start < end ? [start, end] : null;
    this.#update();
  }

  #update() {
    const state = this.#state;
    if (state?.view !== "edit") return;
    const { isShown, viewer, chosen } = this.pane;
    const image = isShown ? this.pane.image : undefined;
    if (this.#drawn && this.#drawn.image.key !== image?.key) this.#stop();
    /**
     * @param {string} label
     * @param {() => unknown} act
     * @param {import("../shell/dom.js").Attributes} [more]
     */
    const action = (label, act, more) => button(label, act, { "data-focus": label, ...more });
    const link = { class: "link" };
    refill(
      this.#managing,
      action("Add an image", () => this.#add(), link),
      image && action("Replace the image", () => this.#add(image), link),
      image && action("Remove the image", () => this.#remove(image), link),
      image && action("Correct the base text", () => adjust({ transcribe: "on" }), link),
    );
    if (this.#drawn) {
      this.#save.disabled = !this.#drawn.drawing.isComplete;
      const how = h("small", {}, HOW, h("span", { class: "by-keys" }, BY_KEYS));
      const cancel = action("Cancel", () => this.#cancel());
      return refill(this.#zoning, h("p", {}, this.#drawn.what, " ", how), this.#save, cancel);
    }
    const { chain, layer } = state;
    const hasChange = Object.values(chain.reach[layer]).some((segments) => segments.length > 0);
    const { tag } = chain.versions[layer];
    const forSelection = { disabled: !this.#selected, title: "Select words in the text first" };
    refill(
      this.#zoning,
      viewer?.tiling && [
        action("Zone for the selection", () => this.#forSelection(state), forSelection),
        hasChange && action(`Zone for ${tag}`, () => this.#draw(`For ${tag}.`, { operation: tag })),
        chosen && action("Remove the zone", () => this.#removeZone(chosen.number)),
      ],
    );
  }

  /** @param {State} state */
  #forSelection({ chain, layer }) {
    if (!this.#selected) return;
    const [start, end] = this.#selected;
    const { ids, letters } = chain.characters(layer);
    const words = h("q", { dir: "auto" }, excerpt(letters.slice(start, end).join(""), 40));
    const json = { address: `${ids[start]}x${end - start}`, version: chain.versions[layer].tag };
    this.#draw(["For ", words, "."], json);
  }

  /**
   * @param {Content} what
   * @param {object} json Names the zone's text to the server.
   */
  #draw(what, json) {
    const { viewer, image } = this.pane;
    if (!viewer || !image) return;
    const drawing = new Drawing(viewer, {
      changed: () => this.#update(),
      accepted: () => this.#store(),
      cancelled: () => this.#cancel(),
    });
    this.#drawn = { drawing, image, what, json };
    fill(this.#outcome);
    this.#update();
  }

  #stop() {
    this.#drawn?.drawing.end();
    this.#drawn = null;
  }

  #cancel() {
    this.#stop();
    this.#update();
    this.pane.viewer?.surface.focus({ preventScroll: true });
  }

  async #store() {
    const [drawn, tiling] = [this.#drawn, this.pane.viewer?.tiling];
    if (!drawn?.drawing.isComplete || !tiling) return;
    const points = drawn.drawing.points.map((point) => point.map((n) => Math.round(n * 10) / 10));
    const frame = [0, 0, tiling.width, tiling.height];
    const json = { ...drawn.json, image: drawn.image.key, points, frame };
    const change = { action: "zones", json, done: "Saved the zone." };
    if (await this.#commit(this.#outcome, change)) this.#cancel();
  }

  /** @param {number} number */
  async #removeZone(number) {
    const done = "Removed the zone. To have it again, revert in History.";
    await this.#commit(this.#outcome, { action: `zones/${number}`, method: "DELETE", done });
    this.pane.viewer?.surface.focus({ preventScroll: true });
  }

  /** @param {PageImage} image */
  #remove({ key }) {
    const done = "Removed the image and its zones. To have them again, revert in History.";
    const action = `images/${encodeURIComponent(key)}`;
    return this.#commit(this.#said, { action, method: "DELETE", done });
  }

  /** @param {PageImage} [instead] */
  #add(instead) {
    /** @param {{ images: PageImage[], warnings: string[] }} added */
    const done = (added) => {
      if (instead) this.pane.forget();
      adjust({ image: added.images[0]?.key, page: null });
      fill(this.#said, notice("success", "Added the image."), warnings(added.warnings));
    };
    openAdding(this.snapshot, done, instead);
  }

  /**
   * @param {Element} outcome
   * @param {Parameters<typeof commit>[2]} change
   */
  async #commit(outcome, change) {
    const result = await commit(this.snapshot, outcome, change);
    if (result !== "failed" && this.element.isConnected) adjust({});
    return result === "stored";
  }
}
