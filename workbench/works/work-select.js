/** A list from which to choose a work by its title. */

import { getAll } from "../shell/api.js";
import { fill, h } from "../shell/dom.js";

const TITLES = new Intl.Collator(undefined, { numeric: true });

export class WorkSelect {
  element = h("select");
  /** @type {Map<string, string>} */
  #titles = new Map();
  /** @type {string | undefined} */
  #corpus;
  /** Gives the titles of the listed works by their IDs, once they are there. */
  titles = Promise.resolve(this.#titles);

  /** @param {string} none What no choice is called. */
  constructor(none = "All works") {
    this.none = none;
  }

  /** Makes the next `show` read the works again. */
  forget() {
    this.#corpus = undefined;
  }

  /**
   * @param {string} corpus
   * @param {string} chosen
   */
  show(corpus, chosen) {
    if (corpus === this.#corpus && chosen === this.element.value) return;
    if (corpus !== this.#corpus) {
      this.#corpus = corpus;
      this.#titles = new Map();
      this.titles = this.#read(corpus);
    }
    this.#draw(chosen);
  }

  /** @param {string} corpus */
  async #read(corpus) {
    // Without the list, the chosen work still stands there by its ID.
    const works = await getAll("works", { corpus }).catch(() => []);
    works.sort((one, other) => TITLES.compare(one.title, other.title));
    if (corpus === this.#corpus) {
      this.#titles = new Map(works.map(({ id, title }) => [id, title]));
      this.#draw(this.element.value);
    }
    return this.#titles;
  }

  /** @param {string} chosen */
  #draw(chosen) {
    const uses = Map.groupBy(this.#titles.values(), (title) => title);
    const options = [...this.#titles].map(([id, title]) =>
      h("option", { value: id }, uses.get(title)?.length === 1 ? title : `${title} (${id})`),
    );
    const other = chosen && !this.#titles.has(chosen) && h("option", { value: chosen }, chosen);
    fill(this.element, h("option", { value: "" }, this.none), other, options);
    this.element.value = chosen;
  }
}
