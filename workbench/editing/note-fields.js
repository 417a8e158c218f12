/** The fields of a new note, and the request that they make. */

import { field } from "../shell/controls.js";
import { h } from "../shell/dom.js";

/** @import { Characters, Passage } from "./passages.js" */

export class NoteFields {
  #type = h("input", { dir: "auto", autocomplete: "off" });
  #author = h("input", { dir: "auto", autocomplete: "off" });
  element = h(
    "div",
    { class: "stack" },
    field("Type of the note", this.#type, "Optional, such as gloss or source."),
    field("Author of the note", this.#author),
  );

  /**
   * A caret gives a note at a point. No character follows the end of the text, so a note there is
   * on the last character.
   * @param {Characters} characters
   * @param {Passage} passage
   * @param {string} version
   * @param {string} text
   */
  request({ ids }, passage, version, text) {
    const first = passage.ids[0];
    const next = passage.caret === "after" ? ids[ids.indexOf(first) + 1] : first;
    const address = `${next ?? first}x${passage.ids.length}`;
    const point = passage.caret !== null && next !== undefined;
    return { address, text, version, point, type: this.#type.value, author: this.#author.value };
  }
}
