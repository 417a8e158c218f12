/** The page image beside the text, and how each leads to the other. */

import { adjust } from "../shell/address.js";
import { button, checkbox } from "../shell/controls.js";
import { fill, h, refill } from "../shell/dom.js";
import { excerpt } from "../shell/wording.js";
import { stepTo } from "../snapshot/stepper.js";
import { tint } from "../text/text-view.js";
import { loadLeaflet, originOf } from "./access.js";
import { Viewer } from "./viewer.js";
import { Zones } from "./zones.js";

/** @import { Segment } from "../chain/chain.js" */
/** @import { State } from "../snapshot/open-snapshot.js" */
/** @import { Reading } from "../snapshot/reading.js" */
/** @import { PageImage, Zone } from "./zones.js" */

/** The image follows the pointer only once that has rested for so many milliseconds. */
const REST = 350;

/**
 * @param {PageImage} image
 * @param {number} index
 */
const nameOf = ({ label, name }, index) => label || name || `Image ${index + 1}`;

export class ImagePane {
  #bar = h("div", { class: "toolbar" });
  #which = h("div", { class: "which" });
  #found = h("p", { class: "zone-text", role: "status" });
  /** What an editor can do with the image goes here. */
  foot = h("div", { class: "page-foot" });
  element = h("section", { class: "page-image", "aria-label": "Page", hidden: true });
  /** Has the switch that hides the image. */
  controls = h("section", { class: "page-switch", hidden: true });
  /** @type {Viewer<Zone> | undefined} */
  viewer;
  /** @type {PageImage | undefined} */
  image;
  /** @type {Zone | undefined} */
  chosen;
  /** Is called when the image, its state or the chosen zone has changed. */
  onChange = () => {};
  /** @type {State | undefined} */
  #state;
  /** @type {Zones | undefined} */
  #zones;
  /** @type {Zone[]} */
  #pointed = [];
  #isCloseUp = false;
  #opened = "";
  #resting = 0;
  /** @type {Promise<void> | undefined} */
  #starting;

  /**
   * @param {Reading} reading
   * @param {AbortSignal} leaving
   */
  constructor(reading, leaving) {
    this.reading = reading;
    this.leaving = leaving;
    const text = reading.text.element;
    text.addEventListener("pointerover", ({ target }) => this.#pointAt(this.#under(target)));
    text.addEventListener("focusin", ({ target }) => {
      if (target !== text) this.#pointAt(this.#under(target), 0);
    });
    text.addEventListener("pointerleave", ({ pointerType }) => {
      if (pointerType === "mouse") this.#pointAt([]);
    });
    document.addEventListener("selectionchange", () => this.#onCaret(), { signal: leaving });
    leaving.addEventListener("abort", () => {
      clearTimeout(this.#resting);
      tint("zoned", []);
    });
  }

  get isShown() {
    return !this.element.hidden;
  }

  /** Has the image loaded again when it is next shown, though its address is the same. */
  forget() {
    this.#opened = "";
  }

  /** @param {State} state */
  show(state) {
    const { chain, layer, query } = state;
    const before = this.#state;
    this.#state = state;
    if (!chain.images.length && this.controls.hidden) return;
    // Many editions name scans that they do not ship. Those alone do not take the text's room.
    const usual =
      chain.zones.some(({ page }) => !page) || chain.images.some(({ kind }) => kind !== "missing");
    const isOn = query.has("page") ? query.get("page") !== "off" : usual;
    this.controls.hidden = chain.images.length === 0;
    this.element.hidden = this.controls.hidden || !isOn;
    const toggle = (/** @type {boolean} */ on) => adjust({ page: on ? "on" : "off" });
    refill(this.controls, checkbox("page", "Page image", isOn, toggle));
    const isOtherChain = chain !== this.#zones?.chain;
    const zones = isOtherChain || !this.#zones ? new Zones(chain) : this.#zones;
    this.#zones = zones;
    const hasStepped = before ? before.layer !== layer : query.has("v");
    if (hasStepped || isOtherChain || !this.isShown) this.#choose(undefined);
    if (!this.isShown) return;

    const [asked, was] = [query, before?.query].map((one) => one?.get("image"));
    const changed = hasStepped ? zones.ofChange(layer)[0]?.image : undefined;
    const keys = [asked !== was && asked, changed, this.image?.key, asked];
    const images = keys.map((key) => chain.images.find((image) => image.key === key));
    this.#isCloseUp ||= hasStepped;
    this.#turnTo(images.find(Boolean) ?? chain.images[0], isOtherChain);
  }

  /**
   * @param {PageImage} image
   * @param {boolean} [hasOtherZones]
   */
  async #turnTo(image, hasOtherZones = false) {
    const isOther = image !== this.image;
    this.image = image;
    if (isOther) this.#label();
    if (this.#state?.snapshot.admit(image)) return;
    this.#starting ??= this.#start();
    await this.#starting;
    const [viewer, state] = [this.viewer, this.#state];
    if (!viewer || !state || image !== this.image) return;
    if (isOther || hasOtherZones) viewer.setZones(this.#zones?.on(image.key) ?? []);
    const identity = JSON.stringify({ ...image, zones: 0 });
    if (identity !== this.#opened) {
      this.#opened = identity;
      this.#choose(undefined);
      if (image.kind === "missing") viewer.close(missing(image));
      else await viewer.open(state.snapshot.imageSource(image));
      this.onChange();
    }
    if (image === this.image) this.#light();
  }

  async #start() {
    try {
      const leaflet = await loadLeaflet();
      if (this.leaving.aborted) return;
      this.viewer = new Viewer(leaflet, this.leaving);
    } catch {
      return fill(this.element, h("p", { class: "page-said" }, "The image viewer did not load."));
    }
    const { viewer } = this;
    viewer.onChoose = (zone) => this.#choose(zone);
    viewer.onPoint = (zone) => this.#tint(zone ?? this.chosen);
    viewer.unreachable = () => {
      const host = this.image && originOf(this.image).replace(/^.*\/\//, "");
      const again = () => {
        this.forget();
        if (this.image) this.#turnTo(this.image);
      };
      const said = `The image cannot be reached${host ? ` at ${host}` : ""}. `;
      return h("p", {}, said, button("Try again", again, { class: "link" }));
    };
    fill(this.#bar, this.#which, viewer.controls);
    fill(this.element, this.#bar, viewer.element, this.#found, this.foot);
  }

  #label() {
    const images = this.#state?.chain.images ?? [];
    const options = images.map((image, index) =>
      h("option", { value: image.key, selected: image === this.image }, nameOf(image, index)),
    );
    const list = h("select", { "aria-label": "Image", "data-focus": "image" }, options);
    list.addEventListener("change", () => {
      this.#turnTo(images[list.selectedIndex]);
      adjust({ image: list.value });
    });
    refill(this.#which, images.length > 1 ? list : h("bdi", {}, images.map(nameOf)));
  }

  /** Lights the version's change and what is pointed at, and moves to the one that is new. */
  #light() {
    const [viewer, state] = [this.viewer, this.#state];
    if (!viewer?.tiling || !state || !this.#zones) return;
    const here = (/** @type {Zone} */ { image, page }) => image === this.image?.key && !page;
    const change = this.#zones.ofChange(state.layer).filter(here);
    viewer.light("now", change);
    viewer.light("pointed", this.#pointed.filter(here));
    if (this.#isCloseUp) viewer.bring(change, true);
    else if (!this.#resting) viewer.bring(this.#pointed.filter(here));
    this.#isCloseUp = false;
  }

  /**
   * Finds the characters that an element of the text shows. Beside its words, a row means them all.
   * @param {EventTarget | null} target
   * @returns {Segment[]}
   */
  #under(target) {
    if (!(target instanceof Element && this.isShown)) return [];
    const run = this.reading.text.runOf(target);
    if (run && run.text !== "\n") return [run.segment];
    const runs = [...(target.closest(".row")?.children ?? [])];
    return runs.flatMap((one) => this.reading.text.runOf(one)?.segment ?? []);
  }

  #onCaret() {
    const [text, node] = [this.reading.text.element, getSelection()?.focusNode];
    if (!node || !text.isContentEditable || !text.contains(node)) return;
    this.#pointAt(this.#under(node instanceof Element ? node : node.parentElement));
  }

  /** @param {Segment[]} segments */
  #pointAt(segments, delay = REST) {
    clearTimeout(this.#resting);
    if (!this.isShown || this.viewer?.isDrawing) return;
    this.#pointed = this.#zones?.ofAll(segments) ?? [];
    this.#resting = setTimeout(() => {
      this.#resting = 0;
      const isHere = this.#pointed.some(({ image }) => image === this.image?.key);
      const key = isHere ? this.image?.key : this.#pointed[0]?.image;
      const image = this.#state?.chain.images.find((one) => one.key === key);
      // Another server's image would load the page again, which no mere pointing may do.
      const isNear = image && this.image && ["", originOf(this.image)].includes(originOf(image));
      if (isNear) this.#turnTo(image);
    }, delay);
    this.#light();
  }

  /** @param {Zone | undefined} zone */
  #choose(zone) {
    const state = this.#state;
    if (!zone && !this.chosen) return;
    this.chosen = zone;
    this.#pointed = [];
    if (!zone) this.viewer?.light("chosen", []);
    const found = zone && state && this.#zones?.textIn(zone, state.layer);
    fill(this.#found, zone && "No text is tied to this zone.");
    if (state && found?.segments.length) {
      const { chain, layer } = state;
      const go = button(`Go to ${chain.nameOf(found.layer)}`, () => stepTo(chain, found.layer), {
        class: "link",
      });
      const elsewhere = found.layer !== layer && [h("span", {}, "Not in this version."), go];
      fill(this.#found, h("q", { dir: "auto" }, excerpt(found.text, 120)), elsewhere);
      if (this.reading.element.isConnected) this.reading.goTo(found.segments[0].first);
    }
    this.#tint(zone);
    this.onChange();
  }

  /** @param {Zone | undefined} zone */
  #tint(zone) {
    const ranges = zone?.spans.flatMap((span) => this.reading.text.rangesOf(...span));
    tint("zoned", ranges ?? []);
  }
}

/** @param {PageImage} image */
const missing = ({ name }) =>
  h("p", {}, "The image ", name && [h("bdi", {}, name), " "], "is missing.");
