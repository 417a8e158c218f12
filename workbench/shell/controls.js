/** The controls that several pages use. */

import { h, svg } from "./dom.js";
import { number } from "./wording.js";

/** @import { Attributes, Content } from "./dom.js" */

const ICONS = {
  first: "M5 4v12M15 4l-6 6 6 6",
  previous: "M13 4l-6 6 6 6",
  next: "M7 4l6 6-6 6",
  last: "M15 4v12M5 4l6 6-6 6",
  up: "M4 13l6-6 6 6",
  down: "M4 7l6 6 6-6",
  about: "M10 2.5a7.5 7.5 0 100 15 7.5 7.5 0 000-15M10 9.5V14M10 6.3v.1",
  download: "M10 3v10M6 9l4 4 4-4M4 17h12",
  upload: "M10 13V3M6 7l4-4 4 4M4 17h12",
  plus: "M10 4v12M4 10h12",
  minus: "M4 10h12",
  close: "M5 5l10 10M15 5L5 15",
  undo: "M7 4L3 8l4 4M3 8h9a4 4 0 010 8H9",
  fit: "M3 7V3h4M13 3h4v4M17 13v4h-4M7 17H3v-4",
  turn: "M16 10a6 6 0 11-2-4.5L16.5 8M16.5 3.5V8H12",
  zones: "M3 4h14v4H3zM3 12h9v4H3z",
  exchange: "M13 3l3 3-3 3M16 6H4M7 11l-3 3 3 3M4 14h12",
};

/** @param {keyof typeof ICONS} name */
export function icon(name) {
  const attributes = { class: "icon", viewBox: "0 0 20 20", "aria-hidden": "true" };
  return svg("svg", attributes, svg("path", { d: ICONS[name] }));
}

/**
 * @param {Content} label
 * @param {(event: MouseEvent) => unknown} onclick
 * @param {Attributes} [attributes]
 */
export function button(label, onclick, attributes = {}) {
  return h("button", { type: "button", onclick, ...attributes }, label);
}

/**
 * @param {keyof typeof ICONS} name
 * @param {string} label
 * @param {() => unknown} onclick
 */
export function iconButton(name, label, onclick) {
  return button(icon(name), onclick, { class: "square", "aria-label": label, title: label });
}

/**
 * @param {string} label
 * @param {HTMLElement} control
 * @param {Content} [help]
 */
export function field(label, control, help) {
  const labelled = h("label", {}, h("span", {}, label), control);
  return h("div", { class: "field" }, labelled, help && h("small", {}, help));
}

/**
 * @param {string} name Identifies the box, so that it keeps the focus when it is drawn again.
 * @param {Content} label
 * @param {boolean} checked
 * @param {(checked: boolean) => unknown} onchange
 */
export function checkbox(name, label, checked, onchange) {
  const input = h("input", { type: "checkbox", checked, "data-focus": name });
  input.addEventListener("change", () => onchange(input.checked));
  return h("label", { class: "check" }, input, label);
}

/**
 * Makes buttons of which one is pressed.
 * @param {string} label
 * @param {[value: string, label: string][]} choices
 * @param {(value: string) => unknown} onchoose
 */
export function switcher(label, choices, onchoose) {
  const buttons = choices.map(([value, text]) => button(text, () => onchoose(value), { value }));
  return {
    element: h("div", { class: "switcher", role: "group", "aria-label": label }, buttons),
    /** @param {string} value */
    show(value) {
      for (const one of buttons) one.ariaPressed = String(one.value === value);
    },
  };
}

/**
 * @param {{ offset: number, size: number, shown: number, total: number | null }} page
 * @param {(offset: number) => unknown} go
 */
export function pager({ offset, size, shown, total }, go) {
  const isLast = total !== null && offset + shown >= total;
  if (offset === 0 && isLast) return null;
  const range = shown ? `${number(offset + 1)}–${number(offset + shown)}` : "None";
  const back = { disabled: offset === 0, "data-focus": "previous" };
  return h(
    "nav",
    { class: "pager", "aria-label": "Pages" },
    h("span", {}, range, total !== null && ` of ${number(total)}`),
    button("Previous", () => go(Math.max(0, offset - size)), back),
    button("Next", () => go(offset + size), { disabled: isLast, "data-focus": "next" }),
  );
}

/**
 * Opens a modal dialog, which is removed when it closes.
 * @param {string} title
 * @param {Content[]} content
 */
export function openDialog(title, ...content) {
  const close = iconButton("close", "Close", () => dialog.close());
  const head = h("header", {}, h("h2", {}, title), close);
  const dialog = h("dialog", { "aria-label": title }, head, ...content);
  const closed = new AbortController();
  addEventListener("hashchange", () => dialog.close(), { signal: closed.signal });
  dialog.addEventListener("close", () => {
    closed.abort();
    dialog.remove();
  });
  document.body.append(dialog);
  dialog.showModal();
  return dialog;
}

/**
 * @param {string[]} headings
 * @param {HTMLElement[]} rows
 * @param {(column: number) => boolean} [isNumeric]
 */
export function table(headings, rows, isNumeric = () => false) {
  const cells = headings.map((text, column) =>
    h("th", { scope: "col", class: isNumeric(column) && "numeric" }, text),
  );
  const whole = h("table", {}, h("thead", {}, h("tr", {}, cells)), h("tbody", {}, rows));
  // A wide table scrolls, and the keys can do that only if something in it takes the focus.
  const hasStop = whole.querySelector("a[href], button, summary") !== null;
  return h("div", { class: "table", tabindex: !hasStop && 0 }, whole);
}
