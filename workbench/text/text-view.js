/**
 * The text of a version on the page. A step builds only the rows that it changes, and of a long
 * text only those in sight.
 */

import { textOf } from "../chain/chain.js";
import { h } from "../shell/dom.js";
import { Blocks } from "./blocks.js";
import { noteElement } from "./notes.js";
import { indexAt, rangeOf, rangesOf } from "./ranges.js";
import { Sight } from "./sight.js";

/** @import { Mark } from "../chain/chain.js" */
/** @import { Block } from "./blocks.js" */
/** @import { Note } from "./notes.js" */
/** @import { Run, Viewing } from "./rows.js" */

/**
 * @typedef {object} Shown
 * @property {Run[]} runs
 * @property {number} start How many characters of the version stand before it.
 * @property {number} size
 * @property {Block} block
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
      const { id, text, name, look, sign, tag, note, page, mention } = runs[index];
      if (was.page !== page || was.mention !== mention) return false;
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
  /** @type {Blocks | undefined} */
  #blocks;
  #sight = new Sight(this.element);
  /** @type {Set<string>} The keys of the blocks that are in sight. */
  #wanted = new Set();
  /** @type {Map<Block, HTMLElement>} The element with which each built block starts. */
  #built = new Map();
  /** @type {HTMLElement[]} */
  #gaps = [];
  #isPrinting = false;
  #frame = 0;
  /** @type {(note: Note) => HTMLElement | null} Makes a control to go with a note. */
  noteControl = () => null;
  /** @type {(mention: Mark) => string | null} Gives the address of the entity’s page. */
  mentionLink = () => null;
  /** Is called when other rows of a long text were built, though not by `show`. */
  onMoved = () => {};

  /** @param {AbortSignal} [leaving] Ends the watch on the window. */
  constructor(leaving) {
    const options = { signal: leaving, passive: true };
    addEventListener("scroll", () => this.#follow(), { ...options, capture: true });
    addEventListener("resize", () => this.#follow(), options);
    for (const name of ["beforeprint", "afterprint"]) {
      const print = () => {
        this.#isPrinting = name === "beforeprint";
        this.#want([]);
      };
      addEventListener(name, print, options);
    }
    document.addEventListener("copy", (event) => this.#onCopy(event), { signal: leaving });
  }

  /** Tells whether only a part of the text is on the page. */
  get isLong() {
    return this.#blocks?.isLong ?? false;
  }

  /**
   * @param {Viewing} viewing
   * @param {number} [id] A character that is about to be scrolled to, if it is not on the page.
   */
  show(viewing, id) {
    const { chain } = viewing;
    if (chain !== this.#blocks?.chain) {
      this.clear();
      this.#blocks = new Blocks(chain);
    }
    const blocks = this.#blocks;
    blocks.show(viewing);
    const [first, last] = [blocks.all[0], blocks.all[blocks.all.length - 1]];
    const rows = blocks.isLong
      ? last.linesBefore + last.section.feeds
      : blocks.rowsOf(first).length;
    this.element.classList.toggle("prose", chain.versions[0].length > 150 * rows);
    const target = blocks.isLong && id !== undefined ? blocks.holding(id) : null;
    if (target && !this.#wanted.has(target.key)) this.#wanted = new Set([target.key]);
    this.#draw();
    cancelAnimationFrame(this.#frame);
    if (blocks.isLong) this.#frame = requestAnimationFrame(() => this.#follow());
  }

  /** Builds the wanted blocks, and puts an empty element in the place of the others. */
  #draw() {
    const blocks = this.#blocks;
    if (!blocks) return;
    const [old, held] = [this.#rows, this.#held()];
    const isProse = this.element.classList.contains("prose");
    // The ends are there for Ctrl+Home, Ctrl+End and Ctrl+A.
    const ends = [blocks.all[0], blocks.all.findLast(({ size }) => size > 0)];
    this.#rows = new Map();
    this.#built.clear();
    /** @type {HTMLElement[]} */
    const children = [];
    this.#gaps = [];
    let skipped = 0;
    const closeGap = () => {
      if (!skipped) return;
      const gap = h("div", { class: "unbuilt", contenteditable: "false" });
      gap.style.height = `${skipped}px`;
      skipped = 0;
      this.#gaps.push(gap);
      children.push(gap);
    };
    for (const block of blocks.all) {
      const isKept = this.#isPrinting || held.has(block.key) || ends.includes(block);
      if (!isKept && !this.#wanted.has(block.key)) {
        skipped += this.#sight.reserve(block);
        continue;
      }
      closeGap();
      let { start } = block;
      for (const { runs, line, isIndented = false } of blocks.rowsOf(block)) {
        let key = `${runs[0]?.id} ${runs[0]?.name}`;
        while (this.#rows.has(key)) key += "+";
        const known = old.get(key);
        const row = known && areSame(known.runs, runs) ? known : this.#build(runs, block);
        const count = line && line + block.linesBefore;
        const label = count && (isProse || count === 1 || count % NUMBERED === 0) ? `${count}` : "";
        if (label !== row.label) row.element.dataset.line = label;
        row.label = label;
        row.start = start;
        row.block = block;
        start += row.size;
        if (blocks.chain.indented.size) row.element.classList.toggle("indented", isIndented);
        this.#rows.set(key, row);
        if (!this.#built.has(block)) this.#built.set(block, row.element);
        children.push(row.element);
        if (row.margin) children.push(row.margin);
      }
    }
    closeGap();
    // The margin of a long text must not come and go while it is scrolled.
    const hasNotes = blocks.isLong
      ? blocks.chain.notes.length > 0
      : children.length > this.#rows.size;
    this.element.classList.toggle("with-notes", hasNotes);
    arrange(this.element, children);
  }

  /** Finds the blocks that hold the focus or an end of the selection, which must stay built. */
  #held() {
    if (!this.isLong) return new Set();
    const selection = getSelection();
    const nodes = [selection?.anchorNode, selection?.focusNode, document.activeElement];
    return new Set(nodes.map((node) => node && this.#rowWith(node)?.block.key));
  }

  /** @param {Node} node */
  #rowWith(node) {
    if (!this.element.contains(node)) return undefined;
    return [...this.#rows.values()].find(
      ({ element, margin }) => element.contains(node) || margin?.contains(node),
    );
  }

  /** Builds the blocks that are in sight. Their true heights may bring others into sight. */
  #follow() {
    if (!this.#blocks?.isLong || !this.element.isConnected || this.#isPrinting) return;
    this.#sight.calibrate();
    for (let round = 0; round < 3; round++) {
      const seen = this.#sight.seen(this.#blocks.all, this.#measure());
      const isSame = seen.every(({ key }) => this.#wanted.has(key));
      if (isSame && seen.length === this.#wanted.size) return;
      this.#wanted.clear();
      this.#want(seen);
    }
  }

  /** Notes the heights of the built blocks, and returns where the text starts in the window. */
  #measure() {
    const starts = new Map([...this.#built].map(([block, element]) => [element, block]));
    const marks = [...this.element.children].filter(
      (child) => child instanceof HTMLElement && (starts.has(child) || this.#gaps.includes(child)),
    );
    const tops = marks.map((mark) => mark.getBoundingClientRect().top);
    tops.push(this.element.lastElementChild?.getBoundingClientRect().bottom ?? 0);
    for (const [index, mark] of marks.entries()) {
      const block = starts.get(/** @type {HTMLElement} */ (mark));
      if (block) this.#sight.note(block, tops[index + 1] - tops[index]);
    }
    return tops[0];
  }

  /** @param {Block[]} blocks */
  #want(blocks) {
    if (!this.isLong) return;
    for (const { key } of blocks) this.#wanted.add(key);
    this.#draw();
    this.onMoved();
  }

  /**
   * Builds the rows at a character, and returns its range for `reveal` to scroll to. Of a
   * character that is not shown, it returns a place nearby if the text is long, and else null.
   * @param {number} id
   * @returns {Range | Element | null}
   */
  bring(id) {
    const block = this.isLong ? this.#blocks?.holding(id) : undefined;
    if (block && !this.#built.has(block)) this.#want([block]);
    return this.rangesOf(id, 1)[0] ?? (block && this.#built.get(block)) ?? null;
  }

  /**
   * Builds the rows at a place in the version, so that `rangeOf` finds it.
   * @param {number} index
   */
  bringIndex(index) {
    const block = this.#blocks?.at(index);
    if (block && !this.#built.has(block)) this.#want([block]);
  }

  /**
   * Builds the nearest block before or after an element that has a certain run.
   * @param {Element} element If this is in no row, the search starts at the rows in sight.
   * @param {number} way 1 or -1.
   * @param {(run: Run) => boolean} fits
   */
  buildBeyond(element, way, fits) {
    const blocks = this.#blocks;
    if (!blocks?.isLong) return;
    const own = this.#rowWith(element)?.block;
    const at = blocks.all.findLastIndex(({ key }) => this.#wanted.has(key));
    const from = own ? blocks.all.indexOf(own) : at;
    const others =
      way > 0 || !own ? blocks.all.slice(from + 1) : blocks.all.slice(0, from).reverse();
    const next = others.find((one) => blocks.rowsOf(one).some(({ runs }) => runs.some(fits)));
    if (next && !this.#built.has(next)) this.#want([next]);
  }

  /**
   * A selection that reaches over rows which are not built is copied as the version's text.
   * @param {ClipboardEvent} event
   */
  #onCopy(event) {
    const range = getSelection()?.rangeCount ? getSelection()?.getRangeAt(0) : undefined;
    if (!range || !this.#blocks || !this.element.isConnected) return;
    if (!this.#gaps.some((gap) => range.intersectsNode(gap))) return;
    const start = this.indexAt(range.startContainer, range.startOffset);
    const end = this.indexAt(range.endContainer, range.endOffset);
    const letters = [...textOf(this.#blocks.chain.path(this.#blocks.sections.layer))];
    event.clipboardData?.setData("text/plain", letters.slice(start, end).join(""));
    event.preventDefault();
  }

  /** Forgets the rows, so that the next `show` builds every one. */
  clear() {
    this.#rows.clear();
    this.element.replaceChildren();
  }

  /**
   * @param {Run[]} runs
   * @param {Block} block
   * @returns {Shown}
   */
  #build(runs, block) {
    const isBlank = runs.length === 1 && runs[0].text === "\n" && !runs[0].look;
    const element = h("div", { class: isBlank ? "row blank" : "row", dir: "auto" });
    let size = 0;
    for (const run of runs) {
      const href = run.name === "span" && run.mention && this.mentionLink(run.mention);
      const child = href
        ? h("a", { href, draggable: "false", tabindex: -1 })
        : document.createElement(run.name);
      child.textContent = run.text;
      if (run.look) child.className = run.look;
      if (run.sign) child.dataset.sign = run.sign;
      if (run.tag) child.dataset.name = run.tag.markup.name;
      if (run.note) child.dataset.label = run.note.label;
      if (run.page) child.dataset.label = run.page;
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
    return { runs, start: 0, size, block, label: "", element, margin };
  }

  /**
   * Tells which characters an element shows, such as the one that is pointed at.
   * @param {Node} element
   */
  runOf(element) {
    return this.#runs.get(element);
  }

  /**
   * Counts the characters of the version that stand before a point of the page.
   * @param {Node} node
   * @param {number} offset
   */
  indexAt(node, offset) {
    return indexAt(this.#rows.values(), node, offset);
  }

  /**
   * Returns what is on the page from the character at `start` to the one before `end`.
   * @param {number} start
   * @param {number} end
   */
  rangeOf(start, end) {
    return rangeOf([...this.#rows.values()], start, end);
  }

  /**
   * Returns what is on the page of `size` characters from the ID `first`. Struck text comes last.
   * @param {number} first
   * @param {number} size
   */
  rangesOf(first, size) {
    return rangesOf(this.#rows.values(), first, size);
  }
}

/**
 * Gives an element these children, and moves none that it has already.
 * @param {HTMLElement} parent
 * @param {HTMLElement[]} children
 */
function arrange(parent, children) {
  const staying = new Set(/** @type {Node[]} */ (children));
  for (const child of [...parent.childNodes]) if (!staying.has(child)) child.remove();
  let next = parent.firstChild;
  for (const child of children) {
    if (child === next) next = child.nextSibling;
    else parent.insertBefore(child, next);
  }
}

/**
 * Tints ranges without touching the elements. The names are those in the style sheets.
 * @param {"found" | "chosen" | "target" | "zoned"} name
 * @param {(Range | null)[]} ranges
 */
export function tint(name, ranges) {
  const highlights = /** @type {Map<string, Highlight> | undefined} */ (CSS.highlights);
  const present = ranges.filter((range) => range !== null);
  if (present.length) highlights?.set(name, new Highlight(...present));
  else highlights?.delete(name);
}
