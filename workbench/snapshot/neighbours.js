/** Links to the snapshots before and after one: in its work, or else in its corpus. */

import { snapshotLink, workPath } from "../shell/address.js";
import { get } from "../shell/api.js";
import { icon } from "../shell/controls.js";
import { fill, h } from "../shell/dom.js";
import { capitalised, number } from "../shell/wording.js";

/** @import { Chain } from "../chain/chain.js" */
/** @import { View } from "./open-snapshot.js" */
/** @typedef {{ items: { snapshot: string, label?: string }[], total: number }} Order */

/** Beyond this many snapshots of a corpus, one that is in no work has no such links. */
const MOST = 1_000;

/**
 * Finds a snapshot's place in the work that the address names, or else in the one that cites it.
 * @param {Chain} chain
 * @param {URLSearchParams} query
 */
export const placeIn = ({ places }, query) =>
  places.find(({ work }) => work === query.get("work")) ?? places.at(0);

/**
 * @param {string} id
 * @param {AbortSignal} leaving
 * @returns {View}
 */
export function neighbours(id, leaving) {
  const element = h("nav", { class: "neighbours" });
  const [corpus] = id.split("/");
  /** @type {[HTMLAnchorElement, string][]} */
  let links = [];
  let kept = {};
  /** @type {string | undefined} */
  let followed;

  function point() {
    for (const [link, other] of links) link.href = snapshotLink(other, kept);
  }

  /**
   * @param {string} work
   * @returns {Promise<Order>}
   */
  async function orderIn(work) {
    if (work) {
      const { parts } = await get(workPath(`${corpus}/${work}`), {}, leaving);
      return { items: parts, total: parts.length };
    }
    /** @type {{ items: { id: string }[], total: number }} */
    const { items, total } = await get("snapshots", { corpus, limit: MOST }, leaving);
    return { items: items.map((item) => ({ snapshot: item.id })), total };
  }

  /** @param {string} work */
  async function draw(work) {
    const { items, total } = await orderIn(work);
    const at = items.findIndex(({ snapshot }) => snapshot === id);
    if (work !== followed) return;
    if (at < 0 || items.length < 2) return fill(element);
    links = [];
    const [previous, next] = /** @type {const} */ (["previous", "next"]).map((way) => {
      const other = items[way === "next" ? at + 1 : at - 1];
      const called = other && (other.label || other.snapshot);
      const title = other && `${capitalised(way)} ${work ? "part" : "snapshot"}: ${called}`;
      const link = h("a", { title, "aria-label": title }, icon(way));
      if (other) links.push([link, other.snapshot]);
      return link;
    });
    point();
    element.ariaLabel = work ? "Parts of this work" : "Snapshots of this corpus";
    fill(element, previous, h("span", {}, `${number(at + 1)} of ${number(total)}`), next);
  }

  return {
    element,
    show({ chain, view, query }) {
      const work = placeIn(chain, query)?.work ?? "";
      kept = { view, text: query.get("text"), layer: query.getAll("layer"), work };
      point();
      if (work === followed) return;
      followed = work;
      // The page is complete without these links.
      draw(work).catch(() => {});
    },
  };
}
