/** The trash: snapshots that were removed, with the ways to restore and delete them. */

import { adjust, go, queryOf, snapshotLink, wholeNumber } from "../shell/address.js";
import { get, request } from "../shell/api.js";
import { button, openDialog, pager, table } from "../shell/controls.js";
import { fill, h, refill } from "../shell/dom.js";
import { Latest } from "../shell/latest.js";
import { emptyNotice, failure, notice, warnings } from "../shell/notices.js";
import { mayEdit } from "../shell/session.js";
import { counted, number, timeOf } from "../shell/wording.js";

/** @import { Listing } from "../shell/api.js" */
/** @import { Content } from "../shell/dom.js" */
/** @import { About } from "../shell/session.js" */

/**
 * @typedef {object} Trashed
 * @property {string} id
 * @property {string} title
 * @property {number} revision
 * @property {string} removed
 * @property {string} author
 */

const SIZE = 25;

/** @param {string} id A snapshot's ID or a corpus's name. */
const pathOf = (id) => `trash/${id.split("/").map(encodeURIComponent).join("/")}`;

/** @param {About} user */
export function trashPage(user) {
  const [head, outcome] = [h("header", { class: "page-head" }), h("div")];
  const body = h("section");
  const listing = new Latest(body);

  /** @param {() => Promise<Content>} change Returns what to report. */
  async function act(change) {
    fill(outcome, await change().catch(failure));
    adjust({ offset: null });
  }

  /**
   * @param {string} what
   * @param {string} path
   * @param {number} [revision]
   */
  function askToDelete(what, path, revision) {
    const remove = () => {
      dialog.close();
      return act(async () => {
        await request(path, { method: "DELETE", query: { revision } });
        return notice("success", `${what} is deleted.`);
      });
    };
    const keep = button("Keep it", () => dialog.close(), { autofocus: true });
    const dialog = openDialog(
      "Delete for ever?",
      h("p", {}, `${what} goes with all versions and history. That cannot be undone.`),
      h("div", { class: "actions" }, button("Delete it", remove, { class: "primary" }), keep),
    );
  }

  /** @param {Trashed} item */
  function row({ id, title, revision, removed, author }) {
    const [corpus, name] = id.split("/");
    const restore = async () => {
      await request(`${pathOf(id)}/restore`, { method: "POST", query: { revision } });
      return notice("success", h("a", { href: snapshotLink(id) }, id), " is back in the library.");
    };
    /** @param {string} verb */
    const named = (verb) => ({
      class: "link",
      "aria-label": `${verb} ${id}, revision ${revision}`,
    });
    const tools = mayEdit(user) && [
      button("Restore", () => act(restore), named("Restore")),
      button("Delete…", () => askToDelete(id, pathOf(id), revision), named("Delete")),
    ];
    const trail = [h("a", { href: `#/trash${queryOf({ corpus })}` }, corpus), `/${name}`];
    return h(
      "tr",
      {},
      h("td", {}, h("bdi", { class: "title" }, title || name), h("small", {}, trail)),
      h("td", { class: "numeric" }, number(revision)),
      h("td", {}, h("time", { datetime: removed }, timeOf(removed))),
      h("td", {}, author),
      h("td", {}, h("div", { class: "actions" }, tools)),
    );
  }

  /** @param {string} corpus */
  function corpusTools(corpus) {
    const restore = async () => {
      const response = await request(`${pathOf(corpus)}/restore`, { method: "POST" });
      const done = await response.json();
      const restored = notice("success", `Restored ${counted(done.restored, "snapshot")}.`);
      return [restored, warnings(done.warnings)];
    };
    const empty = () => askToDelete(`The trash of ${corpus}`, pathOf(corpus));
    return [
      mayEdit(user) && button("Restore all", () => act(restore)),
      user.role === "admin" && button("Empty…", empty),
    ];
  }

  /** @param {URLSearchParams} query */
  function show(query) {
    const [corpus, offset] = [query.get("corpus") ?? "", wholeNumber(query, "offset")];
    const [title, tools] = [
      corpus ? `Trash of ${corpus}` : "Trash",
      h("div", { class: "actions" }),
    ];
    document.title = `${title} · gve-graph`;
    fill(head, h("h1", { dir: "auto" }, title), tools);
    listing.run(
      (signal) => get("trash", { corpus, offset, limit: SIZE }, signal),
      (/** @type {Listing<Trashed>} */ { items, total }) => {
        if (!total) {
          return fill(body, emptyNotice("The trash is empty", "Removed snapshots wait here."));
        }
        fill(tools, corpus && corpusTools(corpus));
        refill(
          body,
          table(["Snapshot", "Revision", "Removed", "By", ""], items.map(row), (at) => at === 1),
          pager({ offset, size: SIZE, shown: items.length, total }, (to) => go({ offset: to })),
        );
      },
      (error) => fill(body, failure(error)),
    );
  }

  return { element: h("div", { class: "trash stack wide" }, head, outcome, body), show };
}
