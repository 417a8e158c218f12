/** The field for Cypher of one's own, which can mark the place of an error. */

import { fill, h } from "../shell/dom.js";
import { keepDraft } from "../shell/drafts.js";

/** @import { Fault } from "../shell/api.js" */

/** @param {string} initial The text for a visitor who has no draft. */
export function cypherField(initial) {
  const code = { class: "code", spellcheck: "false", autocapitalize: "off" };
  const input = h(
    "textarea",
    { ...code, rows: 12, required: true, "data-focus": "cypher" },
    initial,
  );
  keepDraft(input, "cypher");
  // A textarea cannot style a part of its text, so a copy behind it carries the mark.
  const copy = h("div", { class: "code copy", "aria-hidden": "true" });
  input.addEventListener("scroll", () => copy.scrollTo(0, input.scrollTop));
  input.addEventListener("input", () => {
    fill(copy);
    input.removeAttribute("aria-invalid");
  });

  /**
   * Marks the word at the fault's place, and puts the caret before it.
   * @param {Fault} fault
   */
  function mark({ line, column }) {
    if (!line || !column) return;
    const lines = input.value.split("\n");
    const opening = [...(lines[line - 1] ?? "")].slice(0, column - 1).join("");
    const before = [...lines.slice(0, line - 1), opening].join("\n");
    const rest = input.value.slice(before.length);
    const word = rest.match(/^(?:[\p{L}\p{N}_.$]+|.)/u)?.[0] ?? "";
    const marked = h("mark", {}, word || " ");
    fill(copy, before, marked, `${rest.slice(word.length)}\n`);
    input.setAttribute("aria-invalid", "true");
    input.focus();
    input.setSelectionRange(before.length, before.length);
    input.scrollTop = marked.offsetTop - input.clientHeight / 2;
    copy.scrollTo(0, input.scrollTop);
  }

  /**
   * Types the text in place of the selection, so that the browser can undo it.
   * @param {string} text
   */
  function insert(text) {
    input.focus();
    document.execCommand("insertText", false, text);
  }

  return { element: h("div", { class: "cypher-field" }, copy, input), input, mark, insert };
}
