/** The form for an operation's hand, rank, group, features and sources. */

import { button, field, icon, iconButton } from "../shell/controls.js";
import { fill, h } from "../shell/dom.js";

/** @import { Chain } from "../chain/chain.js" */
/** @import { Properties } from "./language.js" */

const RANKS = ["None", "1: certain", "2: uncertain", "3", "4", "5: very uncertain"];
const USUAL_FEATURES = ["note", "place", "r_t-position", "r_fore-color", "r_hints"];

/** Rows of inputs, which the user adds and takes away. */
class Rows {
  element = h("div");

  /**
   * @param {string} noun
   * @param {() => HTMLElement[]} controls
   */
  constructor(noun, controls) {
    const changed = () => this.element.dispatchEvent(new Event("input", { bubbles: true }));
    const add = button([icon("plus"), `Add a ${noun}`], () => {
      const remove = iconButton("close", `Remove this ${noun}`, () => {
        row.remove();
        add.focus();
        changed();
      });
      const row = h("div", { class: "entry" }, h("div", {}, controls()), remove);
      this.element.append(row);
      row.querySelector("input")?.focus();
    });
    add.className = "link";
    this.adder = add;
  }

  /** Returns the inputs of each row in which something is typed. */
  filled() {
    const rows = [...this.element.children].map((row) => [...row.querySelectorAll("input")]);
    const used = rows.filter((row) => row.some((input) => input.type === "text" && input.value));
    for (const row of rows) row[0].required = used.includes(row);
    return used;
  }

  clear() {
    fill(this.element);
  }
}

/**
 * @param {string} label
 * @param {string} [list]
 */
const input = (label, list) => h("input", { "aria-label": label, placeholder: label, list });

export class PropertiesForm {
  #hand = h("input", { list: "known-hands", autocomplete: "off" });
  #rank = h(
    "select",
    {},
    RANKS.map((label, value) => h("option", { value }, label)),
  );
  /** @type {Map<string, string>} A hand that is typed by its name is stored by its key. */
  #keys = new Map();
  #group = h("input", { autocomplete: "off" });
  #features = new Rows("feature", () => [
    input("Feature", "known-features"),
    input("Value"),
    h("label", { class: "check" }, h("input", { type: "checkbox" }), "Of the whole version"),
  ]);
  #sources = new Rows("source", () => [
    input("Source"),
    input("Type"),
    input("Note"),
    h("input", { type: "number", min: 0, "aria-label": "Source’s rank", placeholder: "Rank" }),
  ]);
  #knownHands = h("datalist", { id: "known-hands" });
  #knownFeatures = h("datalist", { id: "known-features" });
  element = h(
    "div",
    { class: "stack" },
    h(
      "div",
      { class: "thirds" },
      field("Hand", this.#hand),
      field("Rank", this.#rank),
      field("Group", this.#group),
    ),
    this.#features.element,
    this.#sources.element,
    h("div", { class: "actions adders" }, this.#features.adder, this.#sources.adder),
    this.#knownHands,
    this.#knownFeatures,
  );

  /** @param {Chain} chain The chain whose hands and features are suggested. */
  suggest(chain) {
    const operations = chain.versions.flatMap(({ operation }) => operation ?? []);
    const used = operations.flatMap(({ features }) => features.map(([name]) => name));
    /** @param {string[]} names */
    const options = (names) => [...new Set(names)].map((value) => h("option", { value }));
    const named = new Map(Object.entries(chain.names.hands));
    const keys = new Set([...operations.flatMap(({ hand }) => hand ?? []), ...named.keys()]);
    const hands = [...keys].map((value) => h("option", { value }, named.get(value)?.name));
    fill(this.#knownHands, hands);
    this.#keys = new Map([...named].map(([key, { name }]) => [name, key]));
    for (const key of keys) this.#keys.set(key, key);
    fill(this.#knownFeatures, options([...USUAL_FEATURES, ...used]));
  }

  /** @returns {Properties} */
  read() {
    const features = this.#features.filled().map(([name, value, scope]) => {
      return { name: name.value.trim(), value: value.value, isGlobal: scope.checked };
    });
    const sources = this.#sources.filled().map(([id, type, note, rank]) => ({
      id: id.value.trim(),
      type: type.value || undefined,
      note: note.value || undefined,
      rank: rank.valueAsNumber || undefined,
    }));
    const [hand, group] = [this.#hand.value.trim(), this.#group.value.trim()];
    return {
      hand: this.#keys.get(hand) ?? hand,
      rank: Number(this.#rank.value),
      group,
      features,
      sources,
    };
  }

  /** Empties the form. The hand stays, since the next operation is likely to be by the same one. */
  clear() {
    this.#rank.value = "0";
    this.#group.value = "";
    this.#features.clear();
    this.#sources.clear();
  }
}
