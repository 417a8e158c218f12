/** A passage's history and features, shown when it is pointed at or has the focus. */

import { linkWith } from "../shell/address.js";
import { fill, h, reveal } from "../shell/dom.js";
import { failure } from "../shell/notices.js";
import { counted, excerpt } from "../shell/wording.js";
import { caption, evidence, facts, handBadge } from "./captions.js";

/** @import { Chain, Mark, Segment } from "../chain/chain.js" */
/** @import { State } from "../snapshot/open-snapshot.js" */
/** @import { Markup } from "./markup.js" */
/** @import { Run } from "./rows.js" */
/** @import { TextView } from "./text-view.js" */
/** @typedef {Record<number, [string, string | null][]>} NodeFeatures */

const LISTED = 6;
const DELAY = 200;
/** The features that the passage's history shows already. */
const DERIVED = ["opid", "del", "rank", "source", "hand"];

/**
 * Tells whether the keys Up and Down stop at a run.
 * @param {Run} [run]
 */
const isStop = (run) =>
  !!run && /\b(revised|tag|mention)\b/.test(run.look) && !/\b(tail|feed|closes)\b/.test(run.look);

/**
 * Lists the operations on a segment, and on the readings that it replaced.
 * @param {Chain} chain
 * @param {Segment} segment
 */
function historyOf(chain, segment) {
  const layers = new Set(segment.touchedBy);
  let [earlier] = chain.reach[segment.born].passage;
  for (let until = segment.born; earlier; [earlier] = chain.reach[until].passage) {
    for (const layer of earlier.touchedBy) if (layer < until) layers.add(layer);
    until = earlier.born;
  }
  return [...layers].sort((one, other) => one - other);
}

/**
 * @param {Chain} chain
 * @param {string} title
 * @param {number[]} layers
 */
function listing(chain, title, layers) {
  if (layers.length === 0) return null;
  const items = layers.slice(-LISTED).map((layer) => {
    const { tag } = chain.versions[layer];
    const hand = chain.hands.byLayer[layer];
    const link = h("a", { href: linkWith({ v: tag }), tabindex: -1 }, tag);
    const what = [caption(chain, layer, 40), " ", hand.name && handBadge(hand)];
    return h("li", {}, link, h("div", {}, what, facts(evidence(chain, layer))));
  });
  const more = layers.length > LISTED && `, after ${counted(layers.length - LISTED, "other")}`;
  return [h("h3", {}, title, more), h("ol", {}, items)];
}

/** @param {Markup} markup */
function aboutMarkup({ name, layers, text, annotations }) {
  /** @type {[string, string][]} */
  const pairs = Object.entries(annotations).map(([key, value]) => {
    return [key, typeof value === "string" ? value : JSON.stringify(value)];
  });
  return [
    h("h3", {}, "Markup", layers.length > 0 && [" in ", h("bdi", {}, layers.join(", "))]),
    h("p", {}, h("b", {}, name), " ", text && h("q", {}, excerpt(text, 100))),
    facts(pairs),
  ];
}

export class PassageCard {
  element = h("div", { class: "passage-card", id: "passage-card", role: "tooltip", hidden: true });
  /** @type {State | undefined} */
  #state;
  /** @type {Promise<{ nodes: NodeFeatures }> | undefined} */
  #features;
  /** @type {Element | null} */
  #subject = null;
  #timer = 0;

  /**
   * @param {TextView} view
   * @param {(state: State) => Promise<{ nodes: NodeFeatures }>} readFeatures
   */
  constructor(view, readFeatures) {
    this.readFeatures = readFeatures;
    this.view = view;
    const text = view.element;
    text.addEventListener("pointerover", ({ target, buttons }) => {
      this.#soon(buttons || text.isContentEditable ? null : target);
    });
    text.addEventListener("click", ({ target }) => {
      if (!text.isContentEditable && getSelection()?.isCollapsed) this.#open(target);
    });
    text.addEventListener("pointerleave", ({ pointerType }) => {
      if (pointerType === "mouse") this.#soon(null);
    });
    text.addEventListener("focusin", ({ target }) => this.#open(target));
    text.addEventListener("focusout", () => this.element.matches(":hover") || this.close());
    text.addEventListener("keydown", (event) => this.#onKey(event));
    this.element.addEventListener("pointerenter", () => clearTimeout(this.#timer));
    this.element.addEventListener("pointerleave", () => this.#soon(null));
  }

  /** @param {State} state */
  show(state) {
    if (state.chain !== this.#state?.chain || state.layer !== this.#state.layer) {
      this.#features = undefined;
    }
    this.#state = state;
    this.close();
  }

  close() {
    clearTimeout(this.#timer);
    this.#subject?.removeAttribute("aria-describedby");
    this.#subject = null;
    this.element.hidden = true;
  }

  /**
   * The text is one stop for the Tab key. Up and Down go from passage to passage in it.
   * @param {KeyboardEvent} event
   */
  #onKey(event) {
    const text = this.view.element;
    const way = { ArrowDown: 1, ArrowUp: -1 }[event.key];
    const mention = this.view.runOf(/** @type {Node} */ (event.target))?.mention;
    const href = event.key === "Enter" && mention && this.view.mentionLink(mention);
    if (href && !text.isContentEditable) location.assign(href);
    if (!way || text.isContentEditable) return;
    this.view.buildBeyond(/** @type {Element} */ (event.target), way, isStop);
    const marks = [...text.querySelectorAll(".row > :is(.revised, .tag, .mention)")].filter((one) =>
      isStop(this.view.runOf(one)),
    );
    const at = marks.indexOf(/** @type {Element} */ (event.target));
    const next =
      at < 0 ? marks.find((one) => one.getBoundingClientRect().top > 0) : marks[at + way];
    if (!(next instanceof HTMLElement)) return;
    event.preventDefault();
    next.tabIndex = -1;
    next.addEventListener("blur", () => next.removeAttribute("tabindex"), { once: true });
    reveal(next);
    next.focus({ preventScroll: true });
  }

  /** @param {EventTarget | null} target */
  #soon(target) {
    clearTimeout(this.#timer);
    this.#timer = setTimeout(() => this.#open(target), DELAY);
  }

  /** @param {EventTarget | null} target */
  #open(target) {
    this.close();
    if (!(target instanceof Element && this.#state)) return;
    const run = this.view.runOf(target);
    if (!run || run.note || run.page || !(run.tag || run.mention || run.segment.touchedBy.length))
      return;
    const { chain, layer } = this.#state;
    this.#subject = target;
    target.setAttribute("aria-describedby", this.element.id);
    if (run.tag) fill(this.element, aboutMarkup(run.tag.markup));
    else {
      const lineage = new Set(chain.lineage(layer));
      const history = historyOf(chain, run.segment);
      const past = history.filter((at) => lineage.has(at));
      const others = history.filter((at) => !lineage.has(at));
      const later = listing(chain, "In later or other versions", others);
      const piece = { segment: run.segment, struck: run.name === "del" ? run.by : 0 };
      const mentions = this.#entities(chain.marksOf(piece, layer, "mention"));
      fill(this.element, mentions, listing(chain, "History", past), later);
      if (history.length) this.#addFeatures(this.#state, target, run.id);
    }
    this.element.hidden = false;
    this.#place(target);
  }

  /** @param {Mark[]} mentions */
  #entities(mentions) {
    const lines = mentions.map((mention) => {
      const link = { href: this.view.mentionLink(mention), tabindex: -1, dir: "auto" };
      return h("p", {}, h("a", link, mention.label), " ", h("small", {}, mention.type));
    });
    return lines.length ? [h("h3", {}, "Mentions"), ...lines] : null;
  }

  /**
   * @param {State} state
   * @param {Element} subject
   * @param {number} id
   */
  async #addFeatures(state, subject, id) {
    const version = state.chain.versions[state.layer].tag;
    this.#features ??= this.readFeatures(state);
    const found = h("div");
    this.element.append(found);
    try {
      const { nodes } = await this.#features;
      const list = facts((nodes[id] ?? []).filter(([name]) => !DERIVED.includes(name)));
      fill(found, list && [h("h3", {}, "Features in ", h("bdi", {}, version)), list]);
    } catch (error) {
      this.#features = undefined;
      fill(found, failure(error));
    }
    if (this.#subject === subject) this.#place(subject);
  }

  /** @param {Element} subject */
  #place(subject) {
    const { left, top, bottom } = subject.getBoundingClientRect();
    const { offsetWidth, offsetHeight, style } = this.element;
    const room = document.documentElement.clientWidth - offsetWidth - 8;
    const isAbove = bottom + offsetHeight + 12 > innerHeight && top > offsetHeight + 12;
    const y = isAbove ? top - offsetHeight - 6 : Math.min(bottom + 6, innerHeight - offsetHeight);
    style.left = `${scrollX + Math.max(8, Math.min(left, room))}px`;
    style.top = `${scrollY + y}px`;
  }
}
