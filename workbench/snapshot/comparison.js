/** Any two versions side by side. */

import { adjust, go } from "../shell/address.js";
import { button, checkbox, field, iconButton, switcher } from "../shell/controls.js";
import { fill, h, refill, reveal } from "../shell/dom.js";
import { Latest } from "../shell/latest.js";
import { failure, notice } from "../shell/notices.js";
import { counted } from "../shell/wording.js";
import { changeMark } from "../text/changes.js";
import { levelRows } from "./level-rows.js";
import { versionOptions } from "./version-picker.js";

/** @import { Chain } from "../chain/chain.js" */
/** @import { Change } from "../text/changes.js" */
/** @import { LevelRow } from "./level-rows.js" */
/** @import { State } from "./open-snapshot.js" */

/** @param {LevelRow} row */
function pair({ changes, differs, lines, endsLine }) {
  /**
   * @param {0 | 1} side
   * @param {Change["kind"][]} kinds
   */
  function cell(side, kinds) {
    const own = changes.filter(({ kind }) => kind === "same" || kinds.includes(kind));
    const look = side ? "row new" : "row old";
    return h(
      "div",
      { class: look, dir: "auto", "data-line": lines[side] || null },
      own.map(changeMark),
    );
  }
  if (!differs && lines[0] && changes.every(({ text }) => text === "\n")) {
    return h("div", { class: "pair blank" }, cell(0, []), cell(1, []));
  }
  const look = `pair${differs ? " differs" : ""}${endsLine ? " ends-line" : ""}`;
  return h(
    "div",
    { class: look },
    cell(0, ["removed", "moved-from"]),
    cell(1, ["added", "moved-to"]),
  );
}

/**
 * Folds each stretch of equal rows into a button that opens it.
 * @param {LevelRow[]} rows
 */
function folded(rows) {
  /** @type {LevelRow[][]} */
  const groups = [];
  for (const row of rows) {
    const last = groups.at(-1);
    if (last && !row.differs && !last[0].differs) last.push(row);
    else groups.push([row]);
  }
  return groups.map((group) => {
    if (group[0].differs) return pair(group[0]);
    const label = counted(group.length, "unchanged passage");
    const fold = button(label, () => fold.replaceWith(...group.map(pair)), { class: "fold" });
    return fold;
  });
}

/** @param {Change[]} changes */
function summary(changes) {
  /** @param {Change["kind"]} wanted */
  const count = (wanted) => changes.filter(({ kind }) => kind === wanted).length;
  if (count("same") === changes.length) return ["The two texts are the same."];
  const moves = count("moved-to");
  return [
    h("del", {}, counted(count("removed"), "deletion")),
    h("ins", {}, counted(count("added"), "addition")),
    moves > 0 && h("ins", { class: "moved" }, counted(moves, "move")),
  ];
}

/**
 * Finds the first text: the base, or its stage if the first operation only names it.
 * @param {Chain} chain
 */
function firstText({ stages, versions }) {
  return stages[0] === 1 && versions[1].operation?.kind === "annotate" ? 1 : 0;
}

export class Comparison {
  #old = h("select");
  #new = h("select");
  #summary = h("p", { class: "marks", role: "status" });
  #options = h("div");
  #by = switcher(
    "What counts as unchanged",
    [
      ["words", "By words"],
      ["identity", "By identity"],
    ],
    (by) => adjust({ by: by === "words" ? null : by }),
  );
  #unknown = h("div");
  #body = h("div", { class: "edition side-by-side" });
  #fetching = new Latest(this.#body);
  /** @type {Chain | undefined} */
  #chain;
  #shown = "";

  constructor() {
    this.#old.addEventListener("change", () => go({ old: this.#old.value }));
    this.#new.addEventListener("change", () => go({ v: this.#new.value }));
    const exchange = iconButton("exchange", "Exchange the two versions", () =>
      go({ old: this.#new.value, v: this.#old.value }),
    );
    const choice = [field("Compare", this.#old), exchange, field("with", this.#new)];
    const tools = [
      this.#summary,
      this.#by.element,
      this.#options,
      iconButton("previous", "Previous difference", () => this.#seek(-1)),
      iconButton("next", "Next difference", () => this.#seek(1)),
    ];
    const head = h(
      "div",
      { class: "pinned" },
      h("div", { class: "choice" }, choice),
      h("div", { class: "toolbar" }, tools),
    );
    const leaf = h("div", { class: "comparison no-hand" }, head, this.#body);
    this.element = h("div", {}, this.#unknown, leaf);
  }

  /** @param {State} state */
  show({ chain, layer, query, snapshot }) {
    const asked = query.get("old");
    const found = chain.layerOf(asked);
    const isUnknown = asked !== null && found === undefined;
    fill(
      this.#unknown,
      isUnknown && notice("warning", `There is no version ${asked}; this is the base.`),
    );
    const from = found ?? firstText(chain);
    const [old, now] = [from, layer].map((at) => chain.versions[at].tag);
    const isFolded = query.get("only") === "changes";
    const by = query.get("by") === "identity" ? "identity" : "words";
    const wanted = JSON.stringify([old, now, isFolded, by]);
    if (chain === this.#chain && wanted === this.#shown) return;
    [this.#chain, this.#shown] = [chain, wanted];
    fill(this.#old, versionOptions(chain, from));
    fill(this.#new, versionOptions(chain, layer));
    [this.#old.value, this.#new.value] = [old, now];
    this.#by.show(by);
    this.#by.element.hidden = !snapshot.comparesWords;
    const fold = (/** @type {boolean} */ isOn) => adjust({ only: isOn ? "changes" : null });
    refill(this.#options, checkbox("only", "Changes only", isFolded, fold));
    this.#fetching.run(
      (signal) => snapshot.differences(old, now, by, signal),
      (changes) => {
        const rows = levelRows(changes);
        this.#body.classList.toggle(
          "prose",
          rows.some(({ lines }) => !lines[0] && !lines[1]),
        );
        fill(this.#summary, summary(changes));
        fill(this.#body, isFolded ? folded(rows) : rows.map(pair));
      },
      (error) => {
        this.#shown = "";
        fill(this.#body, failure(error));
      },
    );
  }

  /** @param {number} way */
  #seek(way) {
    const rows = [...this.#body.querySelectorAll(".differs")];
    const at = rows.findIndex((row) => row.classList.contains("present"));
    const next = at < 0 ? rows.at(way > 0 ? 0 : -1) : rows.at((at + way) % rows.length);
    rows[at]?.classList.remove("present");
    next?.classList.add("present");
    if (next) reveal(next);
  }
}
