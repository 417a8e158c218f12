/** Who changed the snapshot and when, with the way back to an earlier revision. */

import { commit } from "../editing/committing.js";
import { adjust, go, wholeNumber } from "../shell/address.js";
import { get, request } from "../shell/api.js";
import { button, openDialog, pager, table } from "../shell/controls.js";
import { fill, h, refill } from "../shell/dom.js";
import { Latest } from "../shell/latest.js";
import { failure } from "../shell/notices.js";
import { mayEdit } from "../shell/session.js";
import { capitalised, number, timeOf } from "../shell/wording.js";

/** @import { Listing } from "../shell/api.js" */
/** @import { About } from "../shell/session.js" */
/** @import { OpenSnapshot, Revision, State } from "./open-snapshot.js" */

const SIZE = 50;

/** @param {OpenSnapshot} snapshot */
function askToRemove(snapshot) {
  const outcome = h("div");
  async function remove() {
    try {
      await request(snapshot.path, { method: "DELETE", ifMatch: snapshot.etag });
      location.hash = "#/";
    } catch (error) {
      fill(outcome, failure(error));
    }
  }
  const keep = button("Keep it", () => dialog.close(), { autofocus: true });
  const dialog = openDialog(
    "Remove this snapshot?",
    h("p", {}, `${snapshot.id} goes to the trash with its history, and can be restored there.`),
    outcome,
    h("div", { class: "actions" }, button("Remove it", remove, { class: "primary" }), keep),
  );
}

export class History {
  #outcome = h("div");
  #body = h("div", { class: "stack" });
  #fetching = new Latest(this.#body);
  element = h("div", { class: "history stack" }, this.#outcome, this.#body);

  /** @param {About} user */
  constructor(user) {
    this.mayEdit = mayEdit(user);
  }

  /** @param {State} state */
  show({ snapshot, query }) {
    const offset = wholeNumber(query, "offset");
    this.#fetching.run(
      (signal) => get(`${snapshot.path}/log`, { offset, limit: SIZE }, signal),
      (/** @type {Listing<Revision>} */ { items, total }) => {
        const headings = ["Revision", "When", "Who", "What", "Operations", ""];
        const rows = items.map((item) => this.#row(snapshot, item));
        const remove = button("Remove this snapshot…", () => askToRemove(snapshot));
        refill(
          this.#body,
          table(headings, rows, (column) => column === 4),
          pager({ offset, size: SIZE, shown: items.length, total }, (to) => go({ offset: to })),
          this.mayEdit && h("p", {}, remove),
        );
      },
      (error) => fill(this.#body, failure(error)),
    );
  }

  /**
   * @param {OpenSnapshot} snapshot
   * @param {Revision} item
   */
  #row(snapshot, { revision, created, author, action, summary, operations }) {
    const revert = async () => {
      const done = `Revision ${revision} is back, as a new revision.`;
      await commit(snapshot, this.#outcome, { action: "revert", json: { revision }, done });
      adjust({ offset: null });
    };
    const label = { class: "link", "aria-label": `Revert to revision ${revision}` };
    const mayRevert = this.mayEdit && revision !== snapshot.revision;
    return h(
      "tr",
      {},
      h("td", {}, revision),
      h("td", {}, h("time", { datetime: created }, timeOf(created))),
      h("td", {}, author),
      h("td", {}, `${capitalised(action)} `, h("code", {}, summary)),
      h("td", { class: "numeric" }, number(operations)),
      h("td", {}, mayRevert && button("Revert", revert, label)),
    );
  }
}
