/** Requests to the HTTP API. Every failure becomes a Refusal. */

import { queryOf } from "./address.js";
import { h } from "./dom.js";
import { storedToken } from "./token.js";

/** @import { Settings } from "./address.js" */

/**
 * @typedef {object} Fault
 * @property {string} detail
 * @property {string | null} [hint]
 * @property {string | null} [path]
 * @property {number | null} [line]
 * @property {number | null} [column]
 * @property {string | null} [excerpt]
 */

/**
 * @typedef {object} Options
 * @property {string} [method] By default POST with a body, and GET without.
 * @property {Settings} [query]
 * @property {unknown} [json]
 * @property {Blob} [file]
 * @property {string} [ifMatch]
 * @property {AbortSignal} [signal]
 */

/**
 * @template Item
 * @typedef {{ items: Item[], total: number | null, next: string | null }} Listing
 */

export class Refusal extends Error {
  /** @param {Fault & { status?: number, others?: Fault[] }} problem */
  constructor(problem) {
    super(problem.detail);
    this.status = problem.status ?? 0;
    /** @type {Fault[]} */
    this.faults = [problem, ...(problem.others ?? [])];
  }
}

/**
 * @param {string} path
 * @param {Options} [options]
 */
export async function request(path, { method, query = {}, json, file, ifMatch, signal } = {}) {
  const headers = new Headers();
  const token = storedToken();
  if (token) headers.set("Authorization", `Bearer ${token}`);
  if (ifMatch) headers.set("If-Match", ifMatch);
  const body = file ?? (json === undefined ? undefined : JSON.stringify(json));
  if (body) headers.set("Content-Type", file ? "application/octet-stream" : "application/json");
  const options = { method: method ?? (body ? "POST" : "GET"), headers, body, signal };
  const response = await fetch(`api/v1/${path}${queryOf(query)}`, options).catch(() => {
    const hint = "check the connection and that gve serve is running, then try again";
    throw new Refusal({ detail: "the server does not answer", hint });
  });
  if (response.ok) return response;
  const { status } = response;
  const problem = await response.json().catch(() => ({}));
  if (status === 401) problem.hint = "sign in with a valid token";
  throw new Refusal({ detail: `the server answered with status ${status}`, ...problem, status });
}

/**
 * @param {string} path
 * @param {Options} [options]
 * @returns {Promise<any>}
 */
export const send = async (path, options) => (await request(path, options)).json();

/**
 * @param {string} path
 * @param {Settings} [query]
 * @param {AbortSignal} [signal]
 */
export const get = (path, query, signal) => send(path, { query, signal });

/**
 * Fetches the items of all pages.
 * @param {string} path
 * @param {Settings} [query]
 * @param {AbortSignal} [signal]
 * @returns {Promise<any[]>}
 */
export async function getAll(path, query, signal) {
  const items = [];
  for (;;) {
    const page = await get(path, { ...query, offset: items.length, limit: 10_000 }, signal);
    items.push(...page.items);
    if (!page.next) return items;
  }
}

/**
 * @param {Response} response
 * @returns {string[]}
 */
export const warningsOf = (response) => JSON.parse(response.headers.get("Gve-Warnings") ?? "[]");

/**
 * Saves the answer under the name that the server gives it, and returns that and any warnings.
 * @param {string} path
 * @param {Options} options
 */
export async function download(path, options) {
  const response = await request(path, options);
  const named = response.headers.get("Content-Disposition")?.match(/filename\*=UTF-8''(.+)/);
  const name = decodeURIComponent(named?.[1] ?? "download");
  // Without its own type, the file cannot be opened as a page of this site.
  const content = new Blob([await response.blob()], { type: "application/octet-stream" });
  const href = URL.createObjectURL(content);
  h("a", { href, download: name }).click();
  setTimeout(() => URL.revokeObjectURL(href), 60_000);
  return { name, warnings: warningsOf(response) };
}
