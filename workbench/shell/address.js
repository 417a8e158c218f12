/** The address after the #, which holds all of a page's state. */

/** @typedef {{ parts: string[], query: URLSearchParams }} Route */
/** @typedef {{ element: HTMLElement, show(query: URLSearchParams): unknown }} Page */
/** @typedef {Record<string, string | number | string[] | null | undefined>} Settings */

/** Browsers refuse more than about ten changes of the history a second. */
const PAUSE = 150;

/** @type {(route: Route) => unknown} */
let listener = () => {};
let current = location.hash;
let pausing = 0;

/** @param {string} address */
function parse(address) {
  const [, path, query] = address.match(/^#?([^?]*)\??(.*)$/s) ?? [];
  const parts = path.split("/").filter(Boolean).map(decoded);
  return { parts, query: new URLSearchParams(query) };
}

/** @param {string} part */
function decoded(part) {
  try {
    return decodeURIComponent(part);
  } catch {
    return part;
  }
}

/**
 * Writes settings as a query string. One that is null, undefined or "" is taken out.
 * @param {Settings} settings
 * @param {URLSearchParams} [others]
 */
export function queryOf(settings, others) {
  const query = new URLSearchParams(others);
  for (const [name, value] of Object.entries(settings)) {
    query.delete(name);
    if (Array.isArray(value)) for (const one of value) query.append(name, one);
    else if (value != null && value !== "") query.set(name, String(value));
  }
  return query.size ? `?${query}` : "";
}

/** @param {string} id */
export const snapshotPath = (id) => `snapshots/${id.split("/").map(encodeURIComponent).join("/")}`;

/**
 * @param {string} id
 * @param {Settings} [settings]
 */
export const snapshotLink = (id, settings = {}) => `#/${snapshotPath(id)}${queryOf(settings)}`;

/** @param {string} id */
export const workPath = (id) => `works/${id.split("/").map(encodeURIComponent).join("/")}`;

/** @param {string} id */
export const workLink = (id) => `#/${workPath(id)}`;

/**
 * Returns the address of an entity, or without one that of the corpus's register.
 * @param {[corpus: string, id?: string]} names
 */
export const entityLink = (...names) =>
  `#/entities/${names.map((name = "") => encodeURIComponent(name)).join("/")}`;

/**
 * Returns the present address with other settings.
 * @param {Settings} settings
 */
export function linkWith(settings) {
  const { parts, query } = parse(current);
  return `#/${parts.map(encodeURIComponent).join("/")}${queryOf(settings, query)}`;
}

/**
 * Changes settings in a way that the Back button takes back.
 * @param {Settings} settings
 */
export function go(settings) {
  const address = linkWith(settings);
  writeAddress();
  if (address !== current) history.pushState(null, "", address);
  current = address;
  listener(parse(current));
}

/**
 * Changes settings without an entry in the history.
 * @param {Settings} settings
 */
export function adjust(settings) {
  current = linkWith(settings);
  if (!pausing) writeAddress();
  listener(parse(current));
}

function writeAddress() {
  clearTimeout(pausing);
  pausing = 0;
  if (location.hash === current) return;
  history.replaceState(null, "", current);
  pausing = setTimeout(writeAddress, PAUSE);
}

/** @param {(route: Route) => unknown} show Is called now, and after every change. */
export function follow(show) {
  const arrive = () => {
    current = location.hash;
    show(parse(current));
    current = location.hash;
  };
  listener = show;
  addEventListener("popstate", () => {
    current = location.hash;
  });
  addEventListener("hashchange", arrive);
  arrive();
}

/**
 * @param {URLSearchParams} query
 * @param {string} name
 */
export const wholeNumber = (query, name) => Math.max(0, Math.trunc(Number(query.get(name))) || 0);
