/** The view Witnesses: the alignment table, what it shows, and an editor's corrections. */

import { commit } from "../editing/committing.js";
import { adjust, go, wholeNumber } from "../shell/address.js";
import { get } from "../shell/api.js";
import { button, checkbox, field, iconButton } from "../shell/controls.js";
import { fill, h, refill } from "../shell/dom.js";
import { Latest } from "../shell/latest.js";
import { failure } from "../shell/notices.js";
import { mayEdit } from "../shell/session.js";
import { counted, number } from "../shell/wording.js";
import { readingOf, WitnessGrid } from "./witness-grid.js";

/** @import { About } from "../shell/session.js" */
/** @import { State } from "./open-snapshot.js" */
/** @import { Place, Table } from "./witness-grid.js" */

/** While several witnesses are switched, the server is asked only once. */
const PAUSE = 250;
/** @type {Record<string, string>} */
const VARIATIONS = {
  same: "the same as the base",
  punctuation: "differs from the base in punctuation",
  case: "differs from the base in case",
  spelling: "differs from the base in spelling",
  word: "another word than the base",
  omission: "omits the base's word",
  addition: "adds to the base",
  transposition: "transposed",
  lacuna: "the base has a lacuna here",
};

const key = () =>
  h(
    "p",
    { class: "grid-key" },
    h("span", {}, h("b", { class: "reading-0" }, "b"), " agreeing readings; a is the base's"),
    h("span", {}, h("i", {}, "om."), " no word here"),
    h("span", {}, h("i", { class: "lacuna" }, "lac."), " text lost"),
    h("span", {}, h("i", {}, "⇄ 12"), " transposed with row 12"),
  );

export class Witnesses {
  #count = h("summary");
  #boxes = h("div", { class: "checks" });
  #base = h("select");
  #switches = h("div", { class: "toolbar" });
  #summary = h("p", { class: "muted", role: "status" });
  #detail = h("p", { class: "cell-detail" });
  #corrections = h("div", { class: "toolbar", role: "group", "aria-label": "Corrections" });
  #outcome = h("div");
  #problem = h("div");
  #grid = new WitnessGrid((place) => this.#choose(place));
  #fetching = new Latest(this.#grid.element);
  /** @type {State | undefined} */
  #state;
  /** @type {Table | undefined} Is undefined while it is not that of the address. */
  #table;
  /** @type {Place | undefined} */
  #place;
  /** @type {number[]} */
  #variants = [];
  #asked = "";
  #listed = "";

  /** @param {About} user */
  constructor(user) {
    this.mayEdit = mayEdit(user);
    this.#base.addEventListener("change", () => go({ base: this.#base.value }));
    const steps = [
      iconButton("previous", "Previous variant", () => this.#seek(-1)),
      iconButton("next", "Next variant", () => this.#seek(1)),
    ];
    const head = h(
      "header",
      {},
      h("details", {}, this.#count, this.#boxes),
      h(
        "div",
        { class: "toolbar" },
        field("Base", this.#base),
        this.#switches,
        this.#summary,
        steps,
      ),
    );
    const foot = h("footer", {}, this.#detail, this.#corrections, this.#outcome, key());
    this.element = h("div", { class: "witnesses" }, head, this.#problem, this.#grid.element, foot);
  }

  /** @param {State} state */
  show(state) {
    const { chain, query, snapshot } = state;
    const isOtherChain = chain !== this.#state?.chain;
    this.#state = state;
    const usual = chain.stages.length ? chain.stages : [...new Set([0, chain.latest])];
    const given = query.getAll("wit").flatMap((name) => chain.layerOf(name) ?? []);
    const layers = [...new Set([...chain.mainVersions, ...given])].sort((a, b) => a - b);
    const chosen = layers.filter((layer) => (given.length ? given : usual).includes(layer));
    const names = chosen.map((layer) => chain.nameOf(layer));
    const base = names[chosen.indexOf(chain.layerOf(query.get("base")) ?? -1)] ?? names[0];
    const asked = JSON.stringify([names, base]);
    if (!isOtherChain && asked === this.#asked) return this.#list();

    const offered = layers.map((layer) => chain.nameOf(layer));
    this.#offer(offered, names, base);
    const delay = this.#asked && !isOtherChain ? PAUSE : 0;
    [this.#asked, this.#table] = [asked, undefined];
    this.#list();
    fill(this.#summary, "Aligning…");
    const versions = given.length ? names : null;
    this.#fetching.run(
      (signal) => get(`${snapshot.path}/alignment`, { versions, base }, signal),
      (table) => {
        [this.#table, this.#listed, this.#grid.element.hidden] = [table, "", false];
        fill(this.#problem);
        this.#list();
      },
      (error) => {
        [this.#asked, this.#grid.element.hidden] = ["", true];
        for (const stale of [this.#summary, this.#detail, this.#corrections]) fill(stale);
        fill(this.#problem, failure(error));
      },
      delay,
    );
  }

  /**
   * @param {string[]} offered
   * @param {string[]} names
   * @param {string} base
   */
  #offer(offered, names, base) {
    const boxes = offered.map((name) => {
      const others = names.filter((other) => other !== name);
      const box = checkbox(name, h("bdi", {}, this.#called(name)), names.includes(name), (isOn) =>
        adjust({ wit: isOn ? [...others, name] : others }),
      );
      box.querySelector("input")?.toggleAttribute("disabled", others.length === 0);
      return box;
    });
    refill(this.#boxes, boxes);
    fill(
      this.#count,
      `Witnesses (${names.length}): `,
      names.map((name, index) => [index > 0 && ", ", h("bdi", {}, this.#called(name))]),
    );
    fill(
      this.#base,
      names.map((name) =>
        h("option", { value: name, selected: name === base }, this.#called(name)),
      ),
    );
  }

  /** @param {string} witness */
  #called(witness) {
    return this.#state?.chain.called(witness) ?? witness;
  }

  /** Shows the rows and the cell that the address asks for. */
  #list() {
    const [table, query] = [this.#table, this.#state?.query ?? new URLSearchParams()];
    const [isBrief, minor] = [query.get("only") === "variants", query.get("minor") !== "off"];
    const wanted = JSON.stringify([isBrief, minor]);
    if (wanted !== this.#listed) {
      this.#listed = wanted;
      refill(
        this.#switches,
        checkbox("only", "Variants only", isBrief, (is) => adjust({ only: is ? "variants" : "" })),
        checkbox("minor", "Minor variants", minor, (is) => adjust({ minor: is ? "" : "off" })),
      );
      if (!table) return;
      const readings = table.cells.map((cell) => readingOf(cell, minor));
      const all = [...table.rows.keys()];
      this.#variants = all.filter(
        (row) => new Set(table.rows[row].flatMap((index) => readings[index] ?? [])).size > 1,
      );
      const varying = `${number(this.#variants.length)} with variants`;
      fill(this.#summary, `${counted(all.length, "row")}, ${varying}`);
      this.#grid.show(table, isBrief ? this.#variants : all, minor, (name) => this.#called(name));
    }
    if (!table) return;
    const column = Math.max(0, table.witnesses.indexOf(query.get("in") ?? ""));
    this.#place = this.#grid.choose({ row: wholeNumber(query, "row") - 1, column });
    if (this.#place) this.#describe(table, this.#place);
    else for (const stale of [this.#detail, this.#corrections]) fill(stale);
  }

  /** @param {Place} place */
  #choose({ row, column }) {
    if (this.#table) adjust({ row: row + 1, in: this.#table.witnesses[column] });
  }

  /** @param {number} way */
  #seek(way) {
    if (!this.#place) return;
    const { row, column } = this.#place;
    const variants = way > 0 ? this.#variants : this.#variants.toReversed();
    const found = variants.find((one) => one * way > row * way) ?? variants[0];
    if (found !== undefined) this.#choose({ row: found, column });
  }

  /**
   * @param {Table} table
   * @param {Place} place
   */
  #describe(table, { row, column }) {
    const cells = table.rows[row].map((index) => table.cells[index]);
    const [name, { text, reading, variation, transposed_with: other }] = [
      table.witnesses[column],
      cells[column],
    ];
    const said =
      reading === null ? "a lacuna" : name === table.base ? "the base" : VARIATIONS[variation];
    const follow = () => this.#choose({ row: other ?? row, column });
    fill(
      this.#detail,
      [`Row ${number(row + 1)} of `, h("bdi", {}, this.#called(name)), ": "],
      text.trim() && [h("bdi", { class: "serif" }, text.trim()), " · "],
      `${said} `,
      other !== null && button(`Go to row ${number(other + 1)}`, follow, { class: "link" }),
    );
    if (!this.mayEdit) return;
    const minor = this.#state?.query.get("minor") !== "off";
    const alike = table.witnesses.filter(
      (_, n) => readingOf(cells[n], minor) === readingOf(cells[column], minor),
    );
    const isWhole = this.#corrections.querySelector("input")?.checked ?? true;
    const whose = () => (this.#corrections.querySelector("input")?.checked ? alike : [name]);
    /**
     * @param {string} label
     * @param {string} action
     * @param {() => string[]} witnesses
     * @param {number} rows How far the chosen word goes.
     */
    const correction = (label, action, witnesses, rows) =>
      button(label, () => this.#correct(action, witnesses(), rows), { "data-focus": label });
    refill(
      this.#corrections,
      correction("Join with next row", "join", () => [], 0),
      correction("Split the words", "split", () => [], 0),
      correction("Split off", "split", whose, 1),
      correction("Shift up", "shift-up", whose, -1),
      correction("Shift down", "shift-down", whose, 1),
      checkbox("whole", "With the witnesses that agree", isWhole, () => {}),
    );
  }

  /**
   * @param {string} action
   * @param {string[]} witnesses
   * @param {number} rows
   */
  async #correct(action, witnesses, rows) {
    if (!this.#state || !this.#table || !this.#place) return;
    const { row } = this.#place;
    const result = await commit(this.#state.snapshot, this.#outcome, {
      action: "alignment/corrections",
      json: { action, row, witnesses, versions: this.#table.witnesses },
      done: "The correction is stored. History can revert it.",
    });
    if (result !== "failed") adjust({ row: row + 1 + (result === "stored" ? rows : 0) });
  }
}
