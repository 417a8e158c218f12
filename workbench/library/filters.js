/** The order of the library, and the filters that narrow it and its search. */

import { adjust } from "../shell/address.js";
import { button, field } from "../shell/controls.js";
import { h } from "../shell/dom.js";
import { WorkSelect } from "../works/work-select.js";

const ORDERS = [
  ["", "Title"],
  ["author", "Author"],
  ["date", "Oldest first"],
  ["newest", "Newest first"],
  ["revision", "Most revised"],
];

export class Filters {
  works = new WorkSelect();
  #controls = {
    order: h(
      "select",
      {},
      ORDERS.map(([value, label]) => h("option", { value }, label)),
    ),
    work: this.works.element,
    author: h("input", { dir: "auto", autocomplete: "off" }),
    from_year: h("input", { type: "number", min: -9999, max: 9999 }),
    to_year: h("input", { type: "number", min: -9999, max: 9999 }),
    min_operations: h("input", { type: "number", min: 0, max: 10 ** 9 }),
  };
  #names = Object.keys(this.#controls).filter((name) => name !== "order");
  #clear = button(
    "Clear the filters",
    () => this.#set(Object.fromEntries(this.#names.map((name) => [name, ""]))),
    { class: "link" },
  );

  constructor() {
    const labels = ["Sort by", "Work", "Author", "From year", "To year", "Least operations"];
    const fields = Object.entries(this.#controls).map(([name, control], index) => {
      control.addEventListener("input", () => {
        if (control.validity.valid) this.#set({ [name]: control.value });
      });
      return field(labels[index], control);
    });
    const open = matchMedia("(min-width: 50rem)").matches;
    const summary = h("summary", {}, "Sort and filter");
    this.element = h(
      "details",
      { class: "filters", open },
      summary,
      h("div", {}, fields),
      this.#clear,
    );
    this.works.element.closest(".field")?.classList.add("broad");
  }

  /** @param {Record<string, string>} settings */
  #set(settings) {
    adjust({ ...settings, offset: null, hits: null });
  }

  /**
   * Shows what the address says, and returns it.
   * @param {URLSearchParams} query
   */
  show(query) {
    this.works.show(query.get("corpus") ?? "", query.get("work") ?? "");
    /** @type {Record<string, string>} */
    const settings = {};
    for (const [name, control] of Object.entries(this.#controls)) {
      settings[name] = query.get(name) ?? "";
      if (control.value !== settings[name]) control.value = settings[name];
    }
    const isNarrowed = this.#names.some((name) => settings[name]);
    this.#clear.hidden = !isNarrowed;
    if (isNarrowed) this.element.open = true;
    return { settings, isNarrowed };
  }
}
