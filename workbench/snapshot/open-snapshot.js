/** The snapshot on the page, at the revision that was last read. */

import { Chain } from "../chain/chain.js";
import { snapshotPath } from "../shell/address.js";
import { get, request, send } from "../shell/api.js";

/**
 * @typedef {object} State What the address says about a snapshot.
 * @property {OpenSnapshot} snapshot
 * @property {Chain} chain
 * @property {number} layer
 * @property {Set<string>} hidden The hands that are switched off.
 * @property {string} view
 * @property {URLSearchParams} query
 */

/** @typedef {{ element: HTMLElement, show(state: State): unknown }} View */

/**
 * @typedef {object} Revision
 * @property {number} revision
 * @property {string} action
 * @property {string} author
 * @property {string} created
 * @property {string} summary
 * @property {number} operations
 */

/** @param {string} path */
async function read(path) {
  const response = await request(`${path}/chain`);
  return { chain: new Chain(await response.json()), etag: response.headers.get("ETag") ?? "" };
}

export class OpenSnapshot {
  /**
   * @param {string} id
   * @param {{ chain: Chain, etag: string }} read
   */
  constructor(id, { chain, etag }) {
    this.id = id;
    this.path = snapshotPath(id);
    this.chain = chain;
    this.etag = etag;
  }

  /** @param {string} id */
  static async open(id) {
    return new OpenSnapshot(id, await read(snapshotPath(id)));
  }

  get revision() {
    return Number(this.etag.replace(/\D/g, ""));
  }

  async reload() {
    Object.assign(this, await read(this.path));
  }

  /**
   * Fails with status 412 if the snapshot has changed since it was read.
   * @param {string} action The route below the snapshot's path, such as `undo`.
   * @param {unknown} [json]
   */
  change(action, json, method = "POST") {
    return send(`${this.path}/${action}`, { method, json, ifMatch: this.etag });
  }

  /** @returns {Promise<Revision | undefined>} */
  async lastRevision() {
    return (await get(`${this.path}/log`, { limit: 1 })).items[0];
  }
}
