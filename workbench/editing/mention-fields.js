/** Chooses the entity that a selection mentions. */

import { openEntityForm, registerPath } from "../entities/form.js";
import { get } from "../shell/api.js";
import { button, field, icon } from "../shell/controls.js";
import { fill, h } from "../shell/dom.js";
import { Latest } from "../shell/latest.js";
import { failure } from "../shell/notices.js";

/** @import { Mark } from "../chain/chain.js" */
/** @import { Entity } from "../entities/form.js" */

const LISTED = 50;
const PAUSE = 250;

export class MentionFields {
  #words = h("input", { type: "search", dir: "auto", autocomplete: "off" });
  #list = h("select", { size: 5 });
  #outcome = h("div");
  #present = h("div", { class: "stack tight" });
  #finding = new Latest(this.#list);
  #passage = "";

  /**
   * @param {string} corpus
   * @param {(mention: Mark) => unknown} remove
   */
  constructor(corpus, remove) {
    this.corpus = corpus;
    this.remove = remove;
    this.#words.addEventListener("input", () => this.#find(PAUSE));
    const add = () => {
      const name = this.#words.value.trim() || this.#passage.trim();
      openEntityForm(corpus, { name }, (entity) => this.#offer([entity]));
    };
    this.element = h(
      "div",
      { class: "stack" },
      this.#present,
      field("Find in the register", this.#words),
      field("Entity", this.#list),
      this.#outcome,
      h("div", {}, button([icon("plus"), "New entity"], add, { class: "link" })),
    );
  }

  get entity() {
    return this.#list.value;
  }

  begin() {
    this.#words.value = "";
    fill(this.#list);
    this.#words.focus();
    this.#find(0);
  }

  /**
   * @param {string} passage
   * @param {Mark[]} mentions Those that the passage has already.
   */
  show(passage, mentions) {
    this.#passage = passage;
    const lines = mentions.map((mention) => {
      const remove = button("Remove the mention", () => this.remove(mention), { class: "link" });
      return h("p", {}, "This mentions ", h("b", {}, mention.label), ". ", remove);
    });
    fill(this.#present, lines);
  }

  /** @param {number} delay */
  #find(delay) {
    const query = { words: this.#words.value.trim(), limit: LISTED };
    this.#finding.run(
      (signal) => get(registerPath(this.corpus), query, signal),
      ({ items }) => this.#offer(items),
      (error) => fill(this.#outcome, failure(error)),
      delay,
    );
  }

  /** @param {Entity[]} entities */
  #offer(entities) {
    const selected = entities.length === 1;
    const options = entities.map(({ id, name, kind }) =>
      h("option", { value: id, title: id, selected }, `${name} (${kind})`),
    );
    fill(this.#list, options);
    fill(this.#outcome, !options.length && h("small", {}, "The register has no such name."));
    this.#list.dispatchEvent(new Event("input", { bubbles: true }));
  }
}
