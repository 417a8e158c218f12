/** The alignment table, of which only the rows in sight are on the page. */

import { fill, h } from "../shell/dom.js";
import { number } from "../shell/wording.js";

/**
 * @typedef {object} Cell
 * @property {string} text
 * @property {number | null} reading
 * @property {number | null} major_reading
 * @property {string} variation
 * @property {number | null} transposed_with
 */

/** @typedef {{ witnesses: string[], base: string, cells: Cell[], rows: number[][] }} Table */
/** @typedef {{ row: number, column: number }} Place */

/** The height of a row in pixels. */
const HEIGHT = 34;
const SPARE_ROWS = 8;
const TINTS = 6;
/** Browsers cut off a box that is much higher, so a longer table scrolls several rows at a time. */
const HIGHEST = 8_000_000;

/**
 * @param {Cell} cell
 * @param {boolean} minor Whether punctuation, case and spelling make a difference.
 */
export const readingOf = (cell, minor) => (minor ? cell.reading : cell.major_reading);

/**
 * Names a reading: a, b and so on to z, then z2, z3.
 * @param {number} reading
 */
const letterOf = (reading) => (reading < 26 ? (reading + 10).toString(36) : `z${reading - 24}`);

export class WitnessGrid {
  #head = h("div", { class: "grid-row grid-head", role: "row", "aria-rowindex": 1 });
  #body = h("div", { class: "grid-body", role: "rowgroup" });
  #sheet = h("div", { class: "grid-sheet", role: "presentation" }, this.#head, this.#body);
  element = h(
    "div",
    { class: "witness-grid", role: "grid", "aria-label": "Alignment", tabindex: 0 },
    this.#sheet,
  );
  /** @type {Table} */
  #table = { witnesses: [], base: "", cells: [], rows: [] };
  /** @type {number[]} The indexes of the rows that are listed. */
  #listed = [];
  #minor = true;
  /** @type {Map<number, HTMLElement>} The rows on the page, by their place in the list. */
  #drawn = new Map();
  /** The chosen cell's place in the list, and its column. */
  #at = 0;
  #column = 0;

  /** @param {(place: Place) => unknown} onchoose */
  constructor(onchoose) {
    this.onchoose = onchoose;
    this.element.style.setProperty("--row-height", `${HEIGHT}px`);
    this.element.addEventListener("scroll", () => this.#draw());
    this.element.addEventListener("keydown", (event) => this.#press(event));
    new ResizeObserver(() => this.#draw()).observe(this.element);
  }

  /**
   * @param {Table} table
   * @param {number[]} listed
   * @param {boolean} minor
   * @param {(witness: string) => string} called
   */
  show(table, listed, minor, called) {
    [this.#table, this.#listed, this.#minor] = [table, listed, minor];
    const names = table.witnesses.map((name) =>
      h(
        "div",
        { role: "columnheader", title: [...new Set([name, called(name)])].join(": ") },
        h("bdi", {}, called(name)),
        name === table.base && h("small", {}, "base"),
      ),
    );
    fill(this.#head, h("div", { role: "columnheader" }, "Row"), names);
    this.element.ariaRowCount = String(listed.length + 1);
    this.element.style.setProperty("--columns", String(names.length));
    this.#body.style.height = `${Math.min(listed.length * HEIGHT, HIGHEST)}px`;
    this.#drawn.clear();
    fill(this.#body);
  }

  /**
   * Chooses a cell in this row or the next that is listed, and brings it into sight.
   * @param {Place} place
   * @returns {Place | undefined}
   */
  choose({ row, column }) {
    const found = this.#listed.findIndex((one) => one >= row);
    [this.#at, this.#column] = [found < 0 ? this.#listed.length - 1 : found, column];
    const [top, sight] = [this.#top(), this.#sight()];
    const isNear = this.#at > top - 2 && this.#at < top + sight + 1;
    const wanted = isNear
      ? Math.min(Math.max(top, this.#at + 1 - sight), this.#at)
      : this.#at - sight / 3;
    this.element.scrollTop = (wanted * HEIGHT) / this.#speed();
    this.#draw();
    const cell = this.element.querySelector("[aria-selected]");
    if (cell instanceof HTMLElement) {
      const { scrollLeft, clientWidth } = this.element;
      const least = cell.offsetLeft + cell.offsetWidth - clientWidth;
      const most = cell.offsetLeft - (this.#head.firstElementChild?.clientWidth ?? 0);
      this.element.scrollLeft = Math.min(Math.max(scrollLeft, least), most);
    }
    return this.#at < 0 ? undefined : { row: this.#listed[this.#at], column };
  }

  /** Counts the rows that fit below the head. */
  #sight() {
    return Math.max(1, this.element.clientHeight / HEIGHT - 1);
  }

  /** Says how many pixels of rows pass for each that is scrolled. */
  #speed() {
    const sight = this.#sight() * HEIGHT;
    return Math.max(1, (this.#listed.length * HEIGHT - sight) / (HIGHEST - sight));
  }

  #top() {
    return (this.element.scrollTop * this.#speed()) / HEIGHT;
  }

  #draw() {
    const [top, scrolled] = [this.#top(), this.element.scrollTop];
    const first = Math.max(0, Math.floor(top) - SPARE_ROWS);
    const end = Math.min(this.#listed.length, top + this.#sight() + SPARE_ROWS);
    for (const [at, row] of this.#drawn) {
      if (at >= first && at < end) continue;
      row.remove();
      this.#drawn.delete(at);
    }
    /** @type {HTMLElement | undefined} */
    let previous;
    for (let at = first; at < end; at++) {
      const row = this.#drawn.get(at) ?? this.#row(at);
      if (!this.#drawn.has(at)) previous ? previous.after(row) : this.#body.prepend(row);
      row.style.top = `${Math.round(scrolled + (at - top) * HEIGHT)}px`;
      this.#drawn.set(at, row);
      previous = row;
    }
    this.#body.querySelector("[aria-selected]")?.removeAttribute("aria-selected");
    const chosen = this.#drawn.get(this.#at)?.children[this.#column + 1];
    chosen?.setAttribute("aria-selected", "true");
    this.element.setAttribute("aria-activedescendant", chosen?.id ?? "");
  }

  /**
   * @param {number} row
   * @param {number} column
   */
  #cell(row, column) {
    return this.#table.cells[this.#table.rows[row][column]];
  }

  /** @param {number} at */
  #row(at) {
    const row = this.#listed[at];
    const cells = this.#table.rows[row].map((index) => this.#table.cells[index]);
    const readings = cells.map((cell) => readingOf(cell, this.#minor));
    const varies = new Set(readings.filter((reading) => reading !== null)).size > 1;
    const others = cells.flatMap((cell) => cell.transposed_with ?? []);
    const drawn = cells.map((cell, column) => {
      const isElsewhere = others.some((other) => this.#cell(other, column).transposed_with === row);
      const absence = cell.reading === null ? "lac." : isElsewhere ? "⇄" : "om.";
      const [reading, text] = [readings[column], cell.text.trim()];
      const isTinted = varies && reading !== null && reading > 0;
      const look = reading === null ? "lacuna" : isTinted && `reading-${(reading - 1) % TINTS}`;
      const onclick = () => this.onchoose({ row, column });
      return h(
        "div",
        { role: "gridcell", id: `cell-${row}-${column}`, class: look, title: text, onclick },
        varies && reading !== null && h("small", {}, letterOf(reading)),
        text ? h("span", { dir: "auto" }, text) : h("i", {}, absence),
        text &&
          cell.transposed_with !== null &&
          h("i", {}, `⇄ ${number(cell.transposed_with + 1)}`),
      );
    });
    const follows = at > 0 && this.#listed[at - 1] < row - 1;
    return h(
      "div",
      { class: follows ? "grid-row after-gap" : "grid-row", role: "row", "aria-rowindex": at + 2 },
      h("div", { role: "rowheader" }, number(row + 1)),
      drawn,
    );
  }

  /** @param {KeyboardEvent} event */
  #press(event) {
    const [page, all] = [Math.floor(this.#sight()), this.#listed.length];
    /** @type {Record<string, [rows: number, columns: number]>} */
    const steps = {
      ArrowUp: [-1, 0],
      ArrowDown: [1, 0],
      ArrowLeft: [0, -1],
      ArrowRight: [0, 1],
      PageUp: [-page, 0],
      PageDown: [page, 0],
      Home: [-all, 0],
      End: [all, 0],
    };
    const step = steps[event.key];
    if (!step || !all || event.altKey || event.metaKey) return;
    event.preventDefault();
    const within = (/** @type {number} */ value, /** @type {number} */ size) =>
      Math.max(0, Math.min(value, size - 1));
    this.onchoose({
      row: this.#listed[within(this.#at + step[0], all)],
      column: within(this.#column + step[1], this.#table.witnesses.length),
    });
  }
}
