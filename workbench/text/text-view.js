/** The text of a version on the page. A step builds only the rows that it changes. */

import { h } from "../shell/dom.js";
import { sizeOf } from "../shell/wording.js";
import { noteElement } from "./notes.js";
import { rowsOf } from "./rows.js";

/** @import { Chain } from "../chain/chain.js" */
/** @import { Note } from "./notes.js" */
/** @import { Run, Viewing } from "./rows.js" */

/**
 * @typedef {object} Shown
 * @property {Run[]} runs
 * @property {number} size
 * @property {string} label
 * @property {HTMLElement} element
 * @property {HTMLElement | null} margin The notes whose signs stand in the row.
 */

const NUMBERED = 5;

/**
 * @param {Run[]} old
 * @param {Run[]} runs
 */
function areSame(old, runs) {
  return (
    old.length === runs.length &&
    old.every((was, index) => {
      const { id, text, name, look, sign, tag, note } = runs[index];
      const isSameText = was.id === id && was.text === text && was.tag === tag && was.note === note;
      return isSameText && was.name === name && was.look === look && was.sign === sign;
    })
  );
}

export class TextView {
  element = h("div", { class: "edition", tabindex: 0, role: "region", "aria-label": "Text" });
  /** @type {Map<string, Shown>} */
  #rows = new Map();
  /** @type {WeakMap<Node, Run>} */
  #runs = new WeakMap();
  /** @type {Chain | undefined} */
  #chain;
  /** @type {(note: Note) => HTMLElement | null} Makes a control to go with a note. */
  noteControl = () => null;

  /** @param {Viewing} viewing */
  show(viewing) {
    if (viewing.chain !== this.#chain) this.clear();
    this.#chain = viewing.chain;
    const old = this.#rows;
    this.#rows = new Map();
    const rows = rowsOf(viewing);
    const isProse = viewing.chain.versions[0].length > 150 * rows.length;
    this.element.classList.toggle("prose", isProse);
    for (const { runs, line, isIndented = false } of rows) {
      let key = `${runs[0]?.id} ${runs[0]?.name}`;
      while (this.#rows.has(key)) key += "+";
      const known = old.get(key);
      const row = known && areSame(known.runs, runs) ? known : this.#build(runs);
      if (row === known) old.delete(key);
      const label = line && (isProse || line === 1 || line % NUMBERED === 0) ? String(line) : "";
      if (label !== row.label) row.element.dataset.line = label;
      row.label = label;
      if (viewing.chain.indented.size) row.element.classList.toggle("indented", isIndented);
      this.#rows.set(key, row);
    }
    for (const { element, margin } of old.values()) {
      element.remove();
      margin?.remove();
    }
    let next = this.element.firstChild;
    for (const { element, margin } of this.#rows.values()) {
      if (element === next) next = (margin ?? element).nextSibling;
      else {
        this.element.insertBefore(element, next);
        if (margin) element.after(margin);
      }
    }
  }

  /** Forgets the rows, so that the next `show` builds every one. */
  clear() {
    this.#rows.clear();
    this.element.replaceChildren();
  }

  /** @param {Run[]} runs */
  #build(runs) {
    const isBlank = runs.length === 1 && runs[0].text === "\n" && !runs[0].look;
    const element = h("div", { class: isBlank ? "row blank" : "row", dir: "auto" });
    let size = 0;
    for (const run of runs) {
      const child = document.createElement(run.name);
      child.textContent = run.text;
      if (run.look) child.className = run.look;
      if (run.sign) child.dataset.sign = run.sign;
      if (run.tag) child.dataset.name = run.tag.markup.name;
      if (run.note) child.dataset.label = run.note.label;
      this.#runs.set(child, run);
      element.append(child);
      size += run.size;
    }
    const notes = runs.flatMap(({ note }) =>
      note ? [noteElement(note, this.noteControl(note))] : [],
    );
    const margin = notes.length
      ? h("div", { class: "notes", contenteditable: "false" }, notes)
      : null;
    return { runs, size, label: "", element, margin };
  }

  /** @param {Node} element */
  runOf(element) {
    return this.#runs.get(element);
  }

  /**
   * Counts the characters of the version that stand before a point of the page.
   * @param {Node} node
   * @param {number} offset
   */
  indexAt(node, offset) {
    const point = new Range();
    point.setStart(node, offset);
    let index = 0;
    for (const { element, size } of this.#rows.values()) {
      if (!element.contains(node)) {
        if (point.comparePoint(element, 0) > 0) break;
        index += size;
        continue;
      }
      for (const child of element.childNodes) {
        const run = this.#runs.get(child);
        if (child.firstChild === node) {
          return index + (run?.size ? sizeOf(run.text.slice(0, offset)) : 0);
        }
        if (point.comparePoint(child, 0) >= 0) break;
        index += run?.size ?? 0;
      }
      break;
    }
    return index;
  }

  /**
   * Returns the range of the page from the character at `start` to the one before `end`.
   * @param {number} start
   * @param {number} end
   */
  rangeOf(start, end) {
    const [from, to] = [this.#pointIn(start, 0), this.#pointIn(end - 1, 1)];
    if (!from || !to) return null;
    const range = new Range();
    range.setStart(...from);
    range.setEnd(...to);
    return range;
  }

  /**
   * @param {number} index
   * @param {0 | 1} side 0 for the point before that character, and 1 for the point after it.
   * @returns {[Node, number] | null}
   */
  #pointIn(index, side) {
    let rest = index;
    for (const { element, size, runs } of this.#rows.values()) {
      if (rest >= size) {
        rest -= size;
        continue;
      }
      for (const [place, run] of runs.entries()) {
        const node = element.childNodes[place].firstChild;
        if (node && rest < run.size) {
          return [node, [...run.text].slice(0, rest + side).join("").length];
        }
        rest -= run.size;
      }
    }
    return null;
  }
}

/**
 * Tints ranges without touching the elements. The names are those in text.css.
 * @param {"found" | "chosen" | "target"} name
 * @param {(Range | null)[]} ranges
 */
export function tint(name, ranges) {
  const highlights = /** @type {Map<string, Highlight> | undefined} */ (CSS.highlights);
  const present = ranges.filter((range) => range !== null);
  if (present.length) highlights?.set(name, new Highlight(...present));
  else highlights?.delete(name);
}
