/** Errors, warnings and confirmations. Each kind has a sign as well as a colour. */

import { Refusal } from "./api.js";
import { h } from "./dom.js";
import { capitalised, counted } from "./wording.js";

/** @import { Fault } from "./api.js" */
/** @import { Content } from "./dom.js" */

/**
 * @param {"error" | "warning" | "success"} kind
 * @param {Content[]} content
 */
export function notice(kind, ...content) {
  const role = kind === "error" ? "alert" : "status";
  return h("div", { class: `notice ${kind}`, role }, h("div", {}, ...content));
}

/**
 * Shows a fault: where it is, what is wrong, and what to try.
 * @param {Fault} fault
 */
export function faultText({ detail, hint, line, column, excerpt }) {
  const place = line && `Line ${line}${column ? `, column ${column}` : ""}: `;
  return h(
    "div",
    { class: "fault" },
    h(
      "p",
      {},
      place && h("b", {}, place),
      place || !/^[a-z]+ /.test(detail) ? detail : capitalised(detail),
    ),
    excerpt && h("pre", {}, pointedAt(excerpt, column ?? 0)),
    hint && h("p", { class: "advice" }, `Try: ${hint}`),
  );
}

/**
 * @param {string} line
 * @param {number} column
 */
function pointedAt(line, column) {
  const letters = [...line];
  if (!column || column > letters.length + 1) return letters.slice(0, 120).join("");
  const before = letters.slice(Math.max(0, column - 60), column - 1).join("");
  const after = letters.slice(column, column + 60).join("");
  return [before, h("mark", {}, letters[column - 1] ?? " "), after];
}

/** @param {unknown} error */
export function failure(error) {
  if (error instanceof Refusal) return notice("error", error.faults.map(faultText));
  reportError(error);
  return notice("error", faultText({ detail: String(error), hint: "load the page again" }));
}

/** @param {(Fault | string)[]} found */
export function warnings(found) {
  if (found.length === 0) return null;
  const faults = found.map((one) => faultText(typeof one === "string" ? { detail: one } : one));
  const summary = h("summary", {}, counted(found.length, "warning"));
  return notice("warning", h("details", { open: found.length <= 3 }, summary, faults));
}

/**
 * @param {string} title
 * @param {Content[]} content
 */
export function emptyNotice(title, ...content) {
  return h("div", { class: "empty-notice" }, h("h2", {}, title), h("p", {}, ...content));
}
