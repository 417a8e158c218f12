/** Snapshots and search hits, each with its link. */

import { snapshotLink } from "../shell/address.js";
import { table } from "../shell/controls.js";
import { h } from "../shell/dom.js";
import { number } from "../shell/wording.js";

/** @typedef {{ id: string, title: string, operations: number, length: number }} Snapshot */

/**
 * @typedef {object} Hit
 * @property {string} snapshot
 * @property {string} found_in
 * @property {string} version
 * @property {string | null} stage
 * @property {string | null} hand
 * @property {string} before
 * @property {string} match
 * @property {string} after
 */

/**
 * @param {Snapshot[]} snapshots
 * @param {string} corpus The corpus that all the snapshots are in, if any.
 */
export function snapshotTable(snapshots, corpus) {
  const rows = snapshots.map(({ id, title, operations, length }) => {
    const link = h("a", { href: snapshotLink(id), class: "title" }, title || id.split("/")[1]);
    return h(
      "tr",
      {},
      h("td", {}, link, (title || !corpus) && h("small", {}, title ? id : id.split("/")[0])),
      h("td", { class: "numeric" }, number(operations)),
      h("td", { class: "numeric" }, number(length)),
    );
  });
  return table(["Snapshot", "Operations", "Characters"], rows, (column) => column > 0);
}

/** @param {Hit[]} hits */
export function hitList(hits) {
  const items = hits.map(
    ({ snapshot, found_in: where, version, stage, hand, before, match, after }) => {
      const whole = { base: "base text", latest: "latest version", stage: `stage ${stage}` };
      const place = new Map(Object.entries(whole)).get(where);
      const note = where === "note" ? match : undefined;
      const href = snapshotLink(snapshot, { v: version, find: place && match, note });
      const revision = note ? "in a note" : `${where} in ${version}${hand ? ` by ${hand}` : ""}`;
      return h(
        "li",
        {},
        h(
          "p",
          {},
          h("a", { href }, snapshot),
          h("span", { class: "muted" }, ` · ${place ?? revision}`),
        ),
        h("p", { class: "serif", dir: "auto" }, before, h("mark", {}, match), after),
      );
    },
  );
  return h("ol", { class: "hits" }, items);
}
