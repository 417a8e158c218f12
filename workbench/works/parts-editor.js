/** Chooses a work's parts, and sets their order and labels. */

import { get, getAll } from "../shell/api.js";
import { button, field, iconButton } from "../shell/controls.js";
import { fill, h } from "../shell/dom.js";
import { Latest } from "../shell/latest.js";
import { failure } from "../shell/notices.js";

/** @import { Entry } from "../library/listings.js" */
/** @typedef {{ snapshot: string, label: string | null, caption: string }} Part */
/** @typedef {{ part: Part, element: HTMLElement, place: HTMLInputElement }} Line */

const OFFERED = 5;
const PAUSE = 250;

export class PartsEditor {
  /** @type {Line[]} */
  #lines = [];
  #list = h("ol", { class: "parts", "aria-label": "Parts" });
  #said = h("small", { role: "status" });
  #words = h("input", { type: "search", dir: "auto", placeholder: "Title or name" });
  #offers = h("div", { class: "offers" });
  #finding = new Latest(this.#offers);

  /**
   * @param {() => string} corpus
   * @param {Part[]} parts
   */
  constructor(corpus, parts) {
    this.corpus = corpus;
    this.#add(parts);
    this.#words.addEventListener("input", () => this.offer(PAUSE));
    this.#words.addEventListener("focus", () => this.#offers.firstChild || this.offer());
    this.#words.addEventListener("keydown", (key) => key.key === "Enter" && key.preventDefault());
    const keys = h("small", {}, "To move a part, type its new number, or press Alt with ↑ or ↓.");
    const adding = [field("Add snapshots", this.#words), this.#offers];
    this.element = h("div", { class: "stack" }, adding, this.#list, keys, this.#said);
  }

  /** A label that is null keeps the one that the snapshot has in another work. */
  get parts() {
    return this.#lines.map(({ part: { snapshot, label } }) => ({ snapshot, label }));
  }

  clear() {
    this.#lines = [];
    fill(this.#list);
  }

  /** Lists the snapshots that have the typed words. */
  offer(delay = 0) {
    const corpus = this.corpus();
    // Every ID has its corpus in it, and words also find the parts of works.
    const query = { corpus, words: this.#words.value.trim() || `${corpus}/` };
    /** @param {Entry[]} entries */
    const partsOf = (entries) => {
      const present = new Set(this.#lines.map(({ part }) => part.snapshot));
      return entries
        .filter(({ kind, id }) => kind === "snapshot" && !present.has(id))
        .map(({ id, caption }) => ({ snapshot: id, label: null, caption }));
    };
    const failed = (/** @type {unknown} */ error) => fill(this.#offers, failure(error));
    /** @param {Entry[]} entries */
    const draw = (entries) => {
      const found = partsOf(entries);
      /** @param {Entry[]} chosen */
      const take = (chosen) => {
        this.#add(partsOf(chosen));
        draw(entries);
        (this.#offers.querySelector("button") ?? this.#words).focus();
      };
      const buttons = found.slice(0, OFFERED).map(({ snapshot, caption }) => {
        const chosen = entries.filter(({ id }) => id === snapshot);
        const about = { title: snapshot, "aria-label": `Add ${caption}` };
        return button(h("bdi", {}, `+ ${caption}`), () => take(chosen), about);
      });
      const takeAll = () => getAll("catalogue", query).then(take, failed);
      const all = found.length > 1 && button("Add all that match", takeAll, { class: "link" });
      fill(this.#offers, buttons, all, !found.length && h("small", {}, "No further snapshot."));
    };
    const limit = Math.min(10_000, this.#lines.length + 200);
    const ask = (/** @type {AbortSignal} */ signal) =>
      get("catalogue", { ...query, limit }, signal);
    this.#finding.run(ask, ({ items }) => draw(items), failed, delay);
  }

  /** @param {Part[]} parts */
  #add(parts) {
    for (const part of parts) {
      const line = this.#lineFor({ ...part });
      this.#lines.push(line);
      this.#list.append(line.element);
    }
    this.#number();
  }

  /** @param {Part} part */
  #lineFor(part) {
    const { caption } = part;
    const place = h("input", { inputmode: "numeric", "aria-label": `Place of ${caption}` });
    const label = h("input", { value: part.label, "aria-label": `Label of ${caption}` });
    label.placeholder = "Label";
    label.addEventListener("input", () => {
      part.label = label.value;
    });
    const at = () => this.#lines.indexOf(line);
    const controls = [
      iconButton("up", `Move ${caption} up`, () => this.#move(line, at() - 1)),
      iconButton("down", `Move ${caption} down`, () => this.#move(line, at() + 1)),
      iconButton("close", `Take ${caption} out`, () => this.#remove(line)),
    ];
    const name = h("bdi", { title: part.snapshot }, caption);
    const element = h("li", {}, place, label, name, controls);
    /** @type {Line} */
    const line = { part, element, place };
    const typed = () => this.#move(line, (Number.parseInt(place.value, 10) || at() + 1) - 1);
    place.addEventListener("change", typed);
    element.addEventListener("keydown", (event) => {
      const way = event.altKey ? { ArrowUp: -1, ArrowDown: 1 }[event.key] : undefined;
      if (way) this.#move(line, at() + way);
      else if (event.key === "Enter" && event.target === place) typed();
      else return;
      event.preventDefault();
    });
    return line;
  }

  /**
   * The lines in between are moved instead of this one, which so keeps the focus.
   * @param {Line} line
   * @param {number} wanted
   */
  #move(line, wanted) {
    const from = this.#lines.indexOf(line);
    const to = Math.max(0, Math.min(this.#lines.length - 1, wanted));
    const passed = to < from ? this.#lines.slice(to, from) : this.#lines.slice(from + 1, to + 1);
    const elements = passed.map(({ element }) => element);
    if (to < from) line.element.after(...elements);
    else line.element.before(...elements);
    this.#lines.splice(to, 0, ...this.#lines.splice(from, 1));
    this.#number();
    line.element.scrollIntoView({ block: "nearest" });
    fill(this.#said, `${line.part.caption} is now part ${to + 1} of ${this.#lines.length}.`);
  }

  /** @param {Line} line */
  #remove(line) {
    const at = this.#lines.indexOf(line);
    this.#lines.splice(at, 1);
    line.element.remove();
    this.#number();
    ((this.#lines[at] ?? this.#lines.at(-1))?.place ?? this.#words).focus();
    fill(this.#said, `${line.part.caption} is no longer a part. The snapshot itself stays.`);
  }

  #number() {
    for (const [index, { place }] of this.#lines.entries()) place.value = String(index + 1);
  }
}
