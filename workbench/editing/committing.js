/** Stores a change, or says why it was not stored. */

import { Refusal } from "../shell/api.js";
import { fill, h } from "../shell/dom.js";
import { failure, notice } from "../shell/notices.js";
import { excerpt } from "../shell/wording.js";

/** @import { OpenSnapshot } from "../snapshot/open-snapshot.js" */
/** @typedef {{ action: string, json?: unknown, method?: string, done: string }} Change */

/** @type {WeakSet<OpenSnapshot>} A second click must not store a change twice. */
const writing = new WeakSet();

/**
 * Stores a change. After that or a conflict, it reads the snapshot again for the caller to show.
 * @param {OpenSnapshot} snapshot
 * @param {Element} outcome
 * @param {Change} change
 * @returns {Promise<"stored" | "conflict" | "failed">}
 */
export async function commit(snapshot, outcome, { action, json, method, done }) {
  if (writing.has(snapshot)) return "failed";
  writing.add(snapshot);
  fill(outcome, h("p", { class: "muted", role: "status" }, "Saving…"));
  try {
    await snapshot.change(action, json, method);
    fill(outcome, notice("success", done));
    await snapshot.reload().catch((error) => outcome.append(failure(error)));
    return "stored";
  } catch (error) {
    if (error instanceof Refusal && error.status === 412)
      return await reportConflict(snapshot, outcome);
    fill(outcome, failure(error));
    return "failed";
  } finally {
    writing.delete(snapshot);
  }
}

/**
 * @param {OpenSnapshot} snapshot
 * @param {Element} outcome
 */
async function reportConflict(snapshot, outcome) {
  try {
    const [last] = await Promise.all([snapshot.lastRevision(), snapshot.reload()]);
    const said = notice(
      "warning",
      h("p", {}, h("b", {}, "Not saved: someone else has changed this snapshot.")),
      last && h("p", {}, `${last.author}: ${last.action} `, h("code", {}, excerpt(last.summary))),
      h("p", {}, "The page now shows that. What you typed is kept: check it, and try again."),
    );
    said.role = "alert";
    fill(outcome, said);
    return "conflict";
  } catch (error) {
    fill(outcome, failure(error));
    return "failed";
  }
}
