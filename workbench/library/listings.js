/** Works, snapshots and search hits, each with its link. */

import { dotted } from "../metadata/facts.js";
import { snapshotLink, workLink } from "../shell/address.js";
import { table } from "../shell/controls.js";
import { h } from "../shell/dom.js";
import { counted, number } from "../shell/wording.js";

/** @typedef {{ id: string, title: string, operations: number, length: number }} Snapshot */

/**
 * @typedef {object} Hit
 * @property {string} snapshot
 * @property {string} found_in
 * @property {string} version
 * @property {string | null} stage_name
 * @property {string | null} hand
 * @property {string | null} [hand_name]
 * @property {string | null} work
 * @property {string | null} label
 * @property {string} before
 * @property {string} match
 * @property {string} after
 */

/**
 * @typedef {object} Entry A row of GET /catalogue.
 * @property {"work" | "snapshot"} kind
 * @property {string} id
 * @property {string} caption
 * @property {string} title
 * @property {string | null} author
 * @property {string | null} date
 * @property {number | null} operations
 * @property {number | null} parts
 * @property {string | null} label
 */

/**
 * @param {Entry[]} entries
 * @param {string} corpus The corpus that all of them are in, if any.
 */
export function catalogueTable(entries, corpus) {
  const rows = entries.map(({ kind, id, caption, author, date, operations, parts }) => {
    const href = kind === "work" ? workLink(id) : snapshotLink(id);
    const [own, name] = id.split("/");
    const size =
      parts !== null && h("span", { class: "kind" }, `Work of ${counted(parts, "part")}`);
    const where = caption === name ? !corpus && own : corpus ? name : id;
    return h(
      "tr",
      {},
      h(
        "td",
        {},
        h("a", { href, class: "title", dir: "auto" }, caption),
        h("small", {}, dotted(size, where)),
        h("small", { class: "byline" }, dotted(author, date)),
      ),
      h("td", { dir: "auto" }, author),
      h("td", { class: "date" }, date),
      h(
        "td",
        { class: "numeric", "data-work": kind === "work" && id },
        operations === null ? "…" : number(operations),
      ),
    );
  });
  const made = table(["Title", "Author", "Date", "Operations"], rows, (column) => column > 2);
  made.classList.add("catalogue");
  return made;
}

/**
 * Fills in the operations of the works in a table.
 * @param {Element} listing
 * @param {Entry[]} entries
 */
export function showSums(listing, entries) {
  for (const { kind, id, operations } of entries) {
    const cell = kind === "work" && listing.querySelector(`[data-work="${CSS.escape(id)}"]`);
    if (cell) cell.textContent = number(operations ?? 0);
  }
}

/**
 * @param {Hit[]} hits
 * @param {Map<string, string>} titles Those of works, by their IDs.
 */
export function hitList(hits, titles) {
  const items = hits.map((hit) => {
    const { snapshot, found_in: where, version, stage_name: stage, before, match, after } = hit;
    const { work, label, hand_name: hand = hit.hand } = hit;
    const cited = work && `${titles.get(work) ?? work}, ${label ?? snapshot.split("/")[1]}`;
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
        h("a", { href, title: snapshot, dir: "auto" }, cited ?? snapshot),
        h("span", { class: "muted" }, ` · ${place ?? revision}`),
      ),
      h("p", { class: "serif", dir: "auto" }, before, h("mark", {}, match), after),
    );
  });
  return h("ol", { class: "hits" }, items);
}
