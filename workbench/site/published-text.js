/** A text of a published site, which answers the views from the files in its folder. */

import { Chain } from "../chain/chain.js";
import { differences, withoutEqualWords } from "../chain/differences.js";
import { Refusal } from "../shell/api.js";
import { OpenSnapshot } from "../snapshot/open-snapshot.js";

/** @import { PageImage } from "../images/zones.js" */

/**
 * @param {string} name
 * @param {AbortSignal} [signal]
 */
export async function fetchFile(name, signal) {
  // A file of an earlier publication must not meet the page of a later one.
  const response = await fetch(name, { signal, cache: "no-cache" }).catch(() => undefined);
  if (response?.ok) return response;
  throw new Refusal({ detail: `the file ${name} cannot be read`, hint: "load the page again" });
}

export class PublishedText extends OpenSnapshot {
  comparesWords = false;
  /** @type {Map<string | undefined, string>} */
  #entities = new Map();

  static async read() {
    const outline = await (await fetchFile("chain.json")).json();
    const text = new PublishedText("", { chain: new Chain(outline), etag: "" });
    text.#entities = new Map(Object.entries(outline.entities));
    return text;
  }

  async features() {
    return { nodes: {} };
  }

  /**
   * @param {string} old
   * @param {string} now
   */
  async differences(old, now) {
    const [from, to] = [old, now].map((name) => this.chain.layerOf(name) ?? 0);
    return withoutEqualWords(differences(this.chain, from, to));
  }

  /** @param {AbortSignal} signal */
  async sheet(signal) {
    return { source: await (await fetchFile("sheet.svg", signal)).text(), said: [] };
  }

  /** @param {string | undefined} entity */
  entityLink(entity) {
    return this.#entities.get(entity) ?? "";
  }

  /** @param {PageImage} image */
  imageSource({ kind, url }) {
    return { url: url ?? "", isService: kind !== "address" };
  }

  admit() {
    return false;
  }
}
