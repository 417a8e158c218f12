/** The snapshot on the page, at the revision that was last read. */

import { Chain } from "../chain/chain.js";
import { admit } from "../images/access.js";
import { entityLink, snapshotPath } from "../shell/address.js";
import { get, request, send, warningsOf } from "../shell/api.js";
import { fill } from "../shell/dom.js";
import { notice } from "../shell/notices.js";

/** @import { Source } from "../images/tiling.js" */
/** @import { PageImage } from "../images/zones.js" */
/** @import { Change } from "../text/changes.js" */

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

/** The views ask the server only through this, so a published site can answer from its files. */
export class OpenSnapshot {
  comparesWords = true;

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

  /**
   * @param {URLSearchParams} query
   * @param {string} view
   * @param {Element} warning Is told if the address names a version that does not exist.
   * @returns {State}
   */
  stateAt(query, view, warning) {
    const [{ chain }, wanted] = [this, query.get("v")];
    const found = chain.layerOf(wanted);
    const said = `There is no version ${wanted}; this is the latest.`;
    fill(warning, wanted !== null && found === undefined && notice("warning", said));
    const hidden = new Set(query.getAll("hide"));
    return { snapshot: this, chain, layer: found ?? chain.latest, hidden, view, query };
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

  /**
   * @param {number} layer
   * @returns {Promise<{ nodes: Record<number, [string, string | null][]> }>}
   */
  features(layer) {
    return get(`${this.path}/features`, { version: this.chain.versions[layer].tag });
  }

  /**
   * @param {string} old
   * @param {string} now
   * @param {"words" | "identity"} by
   * @param {AbortSignal} [signal]
   * @returns {Promise<Change[]>}
   */
  async differences(old, now, by, signal) {
    return (await get(`${this.path}/diff`, { old, new: now, by }, signal)).changes;
  }

  /**
   * Gives the diplomatic sheet's SVG, and what was said about it.
   * @param {AbortSignal} signal
   */
  async sheet(signal) {
    const response = await request(`${this.path}/export`, { query: { to: "diplomatic" }, signal });
    return { source: await response.text(), said: warningsOf(response) };
  }

  /** @param {string | undefined} entity */
  entityLink(entity) {
    return entityLink(this.id.split("/")[0], entity);
  }

  /**
   * @param {PageImage} image
   * @returns {Source}
   */
  imageSource({ kind, url, key }) {
    if (kind !== "file") return { url: url ?? "", isService: kind === "service" };
    return {
      url: `${this.path}/images/${encodeURIComponent(key)}/iiif`,
      isService: true,
      fetch: (path, signal) => request(path, { signal }),
    };
  }

  /**
   * Tells whether the page is being loaded again, so that it may show an image.
   * @param {PageImage} image
   */
  admit(image) {
    return admit(image);
  }

  /** @returns {Promise<Revision | undefined>} */
  async lastRevision() {
    return (await get(`${this.path}/log`, { limit: 1 })).items[0];
  }
}
