/** Finds out who is using the workbench. */

import { get, Refusal } from "./api.js";
import { forgetToken, storedToken } from "./token.js";

/**
 * @typedef {object} About
 * @property {string | null} name
 * @property {string} role
 * @property {string[] | null} corpora
 * @property {string[]} input_formats
 * @property {string[]} export_formats
 * @property {Record<string, number>} limits
 */

/**
 * A token that is no longer valid is dropped, since the server may be open to readers without one.
 * @returns {Promise<About>}
 */
export async function identify() {
  try {
    return await get("about");
  } catch (error) {
    if (!(error instanceof Refusal && error.status === 401 && storedToken())) throw error;
    forgetToken();
    return get("about");
  }
}

/** @param {About} user */
export const mayEdit = (user) => user.role !== "reader";
