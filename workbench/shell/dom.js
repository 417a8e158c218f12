/** Builds elements. A string always becomes text, never markup. */

/** @typedef {Node | string | number | false | null | undefined} Child */
/** @typedef {Child | Child[] | (Child | Child[])[]} Content */
/** @typedef {string | number | boolean | null | undefined | ((event: any) => unknown)} Value */
/** @typedef {Record<string, Value>} Attributes `onclick` and the like are listeners. */

/**
 * @template {keyof HTMLElementTagNameMap} Name
 * @param {Name} name
 * @param {Attributes} [attributes]
 * @param {Content[]} content
 */
export function h(name, attributes = {}, ...content) {
  return populate(document.createElement(name), attributes, content);
}

/**
 * @template {keyof SVGElementTagNameMap} Name
 * @param {Name} name
 * @param {Attributes} [attributes]
 * @param {Content[]} content
 */
export function svg(name, attributes = {}, ...content) {
  return populate(
    document.createElementNS("http://www.w3.org/2000/svg", name),
    attributes,
    content,
  );
}

/**
 * @template {Element} Made
 * @param {Made} element
 * @param {Attributes} attributes
 * @param {Content[]} content
 */
function populate(element, attributes, content) {
  for (const [name, value] of Object.entries(attributes)) {
    if (typeof value === "function") element.addEventListener(name.slice(2), value);
    else if (value === true) element.setAttribute(name, "");
    else if (value !== false && value != null) element.setAttribute(name, String(value));
  }
  append(element, content);
  return element;
}

/**
 * @param {Element} element
 * @param {Content[]} content
 */
function append(element, content) {
  for (const child of content.flat(2)) {
    if (child instanceof Node) element.append(child);
    else if (child || child === 0) element.append(String(child));
  }
}

/**
 * @param {Element} element
 * @param {Content[]} content
 */
export function fill(element, ...content) {
  element.replaceChildren();
  append(element, content);
}

/**
 * Fills an element, and gives the focus back to the control with the same `data-focus`.
 * @param {Element} element
 * @param {Content[]} content
 */
export function refill(element, ...content) {
  const held = element.contains(document.activeElement) ? document.activeElement : null;
  const name = held?.getAttribute("data-focus");
  fill(element, ...content);
  const heir = name && element.querySelector(`[data-focus="${CSS.escape(name)}"]`);
  if (heir instanceof HTMLElement) heir.focus({ preventScroll: true });
}

/**
 * Scrolls the window so that a box is in sight, unless it already is.
 * @param {Element | Range} target
 */
export function reveal(target) {
  const { top, bottom } = target.getBoundingClientRect();
  const pinned = document.querySelector(".pinned");
  const covered = pinned?.getBoundingClientRect().bottom ?? 0;
  // On a narrow screen, the editor's panel lies over the foot of the text.
  const panel = document.querySelector(".apparatus:has(.editor)");
  const isOver = panel && getComputedStyle(panel).bottom === "0px";
  const foot = innerHeight - (isOver ? panel.clientHeight : 0);
  if (top >= covered && Math.min(bottom, top + 100) <= foot - 16) return;
  const head = pinned ? Number.parseFloat(getComputedStyle(pinned).top) + pinned.clientHeight : 0;
  scrollBy(0, top - Math.max(foot * 0.45, (head || 0) + 48));
}

/**
 * Tells whether a key press is meant for the control that it came from.
 * @param {KeyboardEvent} event
 */
export function isTyping({ target }) {
  const controls = "textarea, select, dialog, input:not([type=checkbox], [type=range])";
  return target instanceof HTMLElement && (target.isContentEditable || !!target.closest(controls));
}

/**
 * Scrolls a list to its current link, which on a phone may be out of sight.
 * @param {HTMLElement} list
 */
export function centreCurrent(list) {
  const current = list.querySelector("[aria-current]");
  if (current instanceof HTMLElement) {
    list.scrollLeft = current.offsetLeft - (list.clientWidth - current.offsetWidth) / 2;
  }
}
