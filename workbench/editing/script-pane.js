/** Lines of the operations language, with their preview and their errors in place. */

import { fill, h } from "../shell/dom.js";
import { keepDraft } from "../shell/drafts.js";
import { Preview } from "./preview.js";

/** @import { Fault } from "../shell/api.js" */
/** @import { OpenSnapshot, State } from "../snapshot/open-snapshot.js" */

const EXAMPLES = [
  ['"pen"="hat"', "replace"],
  ['"red "-', "delete"],
  ['"red"+["big "', "add before; +] after"],
  ['"red ">["a"', "move before; >] after"],
  ['"red"<>"pen"', "swap"],
  ['"red": [note=faint]', "annotate"],
  ['"e"#2-', "the second occurrence"],
  ['"red"- ^2 [hand=ink]', "rank and features"],
  ["0: [*version^=draft]", "name a stage"],
  ['(v1:) "pen"-', "branch from v1"],
];

export class ScriptPane {
  #input = h("textarea", {
    "aria-label": "Operations",
    placeholder: '"pen"="hat" [hand=ink]',
    spellcheck: "false",
    autocapitalize: "off",
  });
  /** The same lines behind the input, where they can be numbered and marked. */
  #backdrop = h("div", { "aria-hidden": "true" });
  #start = h("p", { class: "muted" });
  #save = h("button", { class: "primary" }, "Save");
  /** @type {State | undefined} */
  #state;

  /**
   * @param {OpenSnapshot} snapshot
   * @param {(lines: string) => Promise<boolean>} store
   */
  constructor(snapshot, store) {
    const clear = keepDraft(this.#input, `operations ${snapshot.id}`);
    this.preview = new Preview(snapshot, (faults) => {
      this.#mirror(faults);
      return faults.map((fault) => ({ ...fault, excerpt: null }));
    });
    const examples = EXAMPLES.map(([line, meaning]) =>
      h("div", {}, h("dt", {}, h("code", {}, line)), h("dd", {}, meaning)),
    );
    this.element = h(
      "form",
      { class: "stack" },
      this.#start,
      h("div", { class: "script" }, h("div", {}, this.#backdrop, this.#input)),
      this.preview.element,
      h("div", { class: "actions" }, this.#save),
      h(
        "details",
        { class: "crib" },
        h("summary", {}, "The language in brief"),
        h("dl", {}, examples),
      ),
    );
    this.#input.addEventListener("input", () => this.#update());
    this.#input.addEventListener("keydown", (event) => {
      if (event.key === "Enter" && (event.ctrlKey || event.metaKey)) this.element.requestSubmit();
    });
    this.element.addEventListener("submit", async (event) => {
      event.preventDefault();
      const lines = this.#input.value;
      if (!(await store(lines)) || this.#input.value !== lines) return;
      clear();
      this.#update();
      this.#input.focus();
    });
  }

  /** @param {State} state */
  show(state) {
    const { chain, layer } = state;
    const [shown, latest] = [layer, chain.latest].map((at) => chain.versions[at].tag);
    const branch = [
      ` Start one with `,
      h("code", {}, `(${shown}:)`),
      " to branch from the one shown.",
    ];
    fill(
      this.#start,
      `The lines go on from the latest version, ${latest}.`,
      shown !== latest && branch,
    );
    if (chain !== this.#state?.chain) this.#update();
    this.#state = state;
  }

  #update() {
    this.#mirror([]);
    this.#save.disabled = !this.#input.value.trim();
    this.preview.show(this.#input.value);
  }

  /** @param {Fault[]} faults */
  #mirror(faults) {
    const columns = new Map(faults.map(({ line, column }) => [line, column ?? 1]));
    const lines = this.#input.value.split("\n").map((text, index) => {
      const column = columns.get(index + 1);
      if (column === undefined) return h("div", { "data-line": index + 1 }, text);
      const before = [...text].slice(0, column - 1).join("");
      const faulty = h("mark", {}, text.slice(before.length) || " ");
      return h("div", { class: "faulty", "data-line": `✕ ${index + 1}` }, before, faulty);
    });
    fill(this.#backdrop, lines);
    this.#input.ariaInvalid = String(faults.length > 0);
  }
}
