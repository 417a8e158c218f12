/** Addresses that cite a line of a version, as gve_graph/export/site/addresses.py writes them. */

import { button, field, openDialog } from "../shell/controls.js";
import { fill, h } from "../shell/dom.js";

/**
 * @param {string} fragment An address's fragment, decoded.
 * @returns {{ v: string, line: string } | undefined}
 */
export function citedPlace(fragment) {
  const [, v, line] = fragment.match(/^(.+):(\d+)$/s) ?? [];
  return v === undefined ? undefined : { v, line };
}

/**
 * @param {string} version
 * @param {number} line
 */
function anchorOf(version, line) {
  /** @param {string} sign */
  const escaped = (sign) => `%${sign.charCodeAt(0).toString(16).toUpperCase()}`;
  return `#${encodeURIComponent(version).replace(/[!'()*]/g, escaped)}:${line}`;
}

/**
 * Shows the page's own citation, for another version and line.
 * @param {Element} model
 * @param {string} version
 * @param {number} line
 * @param {number} lines How many the version has.
 */
export function openCitation(model, version, line, lines) {
  const citation = /** @type {HTMLElement} */ (model.cloneNode(true));
  const [place, link] = [citation.querySelector(".place"), citation.querySelector("a")];
  // A book's pages may be divided anew, but its first page finds any line.
  const page = new URL("index.html", link?.dataset.page || location.href).href;
  const input = h("input", { type: "number", min: 1, max: lines, value: line });
  const said = h("span", { role: "status" });

  function update() {
    if (!place || !link) return;
    const chosen = Math.min(Math.max(1, Math.trunc(input.valueAsNumber) || 1), lines);
    fill(place, "version ", h("bdi", {}, version), `, line ${chosen}`);
    link.href = page + anchorOf(version, chosen);
    fill(link, link.href);
    fill(said);
  }

  async function copy() {
    getSelection()?.selectAllChildren(citation);
    try {
      await navigator.clipboard.writeText(citation.textContent ?? "");
      fill(said, "Copied.");
    } catch {
      fill(said, "It is selected, for you to copy.");
    }
  }

  input.addEventListener("input", update);
  update();
  const help = "Click in the text before you cite, and its line is filled in.";
  const actions = h("div", { class: "actions" }, button("Copy", copy, { class: "primary" }), said);
  return openDialog("How to cite", citation, field("Line", input, help), actions);
}
