/** Knows how high the blocks of a long text are, and so which of them are in sight. */

/** @import { Block } from "./blocks.js" */

/** So many pixels above and below the window are built too. */
const SPARE = 300;
/** A letter's width, in parts of the font's size. */
const LETTER = 0.48;

export class Sight {
  /** @type {Map<string, number>} The heights that blocks had when they were last on the page. */
  #measured = new Map();
  /** @type {Map<string, number>} The room that each block takes now, whether built or not. */
  #laid = new Map();
  #lineHeight = 32;
  #lettersInLine = 70;

  /** @param {HTMLElement} element */
  constructor(element) {
    this.element = element;
  }

  /** Reads the size of the type, by which the heights of unseen blocks are guessed. */
  calibrate() {
    const { lineHeight, fontSize } = getComputedStyle(this.element);
    const width = this.element.querySelector(".row")?.clientWidth;
    if (!width) return;
    const letters = Math.round(width / (LETTER * Number.parseFloat(fontSize)));
    if (letters !== this.#lettersInLine) this.#measured.clear();
    this.#lettersInLine = letters;
    this.#lineHeight = Number.parseFloat(lineHeight) || this.#lineHeight;
  }

  /**
   * @param {Block} block
   * @param {number} height
   */
  note({ key }, height) {
    this.#measured.set(key, height);
    this.#laid.set(key, height);
  }

  /**
   * Returns the height to leave free for a block that is not built.
   * @param {Block} block
   */
  reserve({ key, size, feeds }) {
    const lines = Math.max(feeds, feeds / 2 + size / this.#lettersInLine);
    const height = this.#measured.get(key) ?? Math.ceil(lines) * this.#lineHeight;
    this.#laid.set(key, height);
    return height;
  }

  /**
   * @param {Block[]} blocks
   * @param {number} top Where the first block starts, from the top of the window.
   */
  seen(blocks, top) {
    let bottom = top;
    return blocks.filter((block) => {
      const start = bottom;
      bottom += this.#laid.get(block.key) ?? 0;
      return bottom >= -SPARE && start <= innerHeight + SPARE;
    });
  }
}
