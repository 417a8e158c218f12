/** Publishes a corpus as a job on the server, and saves the site as a zip file. */

import { download, get, Refusal, request, send } from "../shell/api.js";
import { field, openDialog } from "../shell/controls.js";
import { fill, h } from "../shell/dom.js";
import { failure, notice, warnings } from "../shell/notices.js";
import { number } from "../shell/wording.js";

const PAUSE = 500;

/**
 * @param {string[]} corpora
 * @param {string} chosen
 */
export function openPublishing(corpora, chosen) {
  const options = corpora.map((id) => h("option", { value: id, selected: id === chosen }, id));
  const corpus = h("select", {}, options);
  const [title, editors, licence] = [1, 2, 3].map(() => h("input", { dir: "auto" }));
  const introduction = h("textarea", { rows: 5, dir: "auto" });
  const address = h("input", { type: "url", placeholder: "https://example.org/edition" });
  const start = h("button", { class: "primary" }, "Make the site");
  const outcome = h("div", { class: "stack tight" });
  /** @type {{ id: string, asked: string } | undefined} A job that was cut short is resumed. */
  let unfinished;

  async function run() {
    const given = { title, editors, licence, introduction, base_url: address };
    const edition = Object.fromEntries(Object.entries(given).map(([k, v]) => [k, v.value.trim()]));
    const json = { corpus: corpus.value, to: "site", edition };
    const asked = JSON.stringify(json);
    const resumed =
      unfinished?.asked === asked &&
      (await send(`jobs/${unfinished.id}/resume`, { method: "POST" }).catch(() => undefined));
    let job = resumed || (await send("jobs", { json }));
    unfinished = { id: job.id, asked };
    while (job.state === "running" && dialog.open) {
      const counted = `Publishing ${number(job.done)} of ${number(job.total)} texts…`;
      const said = job.done < job.total ? counted : "Making the images and the search…";
      fill(outcome, h("p", { class: "muted", role: "status" }, said));
      await new Promise((resume) => setTimeout(resume, PAUSE));
      job = await get(`jobs/${job.id}`);
    }
    if (dialog.open && job.state !== "done") {
      const detail = job.errors[0] ?? "the server was interrupted";
      throw new Refusal({ detail, hint: "start again, and it goes on where it stopped" });
    }
    if (dialog.open) {
      const { name } = await download(`jobs/${job.id}/download`, {});
      const advice = `Saved ${name}. Unpack it, and put its files on any web host.`;
      fill(outcome, notice("success", advice), warnings(job.errors));
    }
    unfinished = undefined;
    await request(`jobs/${job.id}`, { method: "DELETE" });
  }

  /** @param {SubmitEvent} event */
  async function onsubmit(event) {
    event.preventDefault();
    start.disabled = true;
    await run().catch((error) => fill(outcome, failure(error)));
    start.disabled = false;
  }

  const about =
    "This makes a website of plain files, which needs neither this server nor its database. " +
    "Everything but the corpus is optional. Closing this window stops the work.";
  const form = h(
    "form",
    { class: "stack", onsubmit },
    h("p", {}, about),
    h("div", { class: "thirds" }, field("Corpus", corpus), field("Title", title)),
    h("div", { class: "thirds" }, field("Editors", editors), field("Licence", licence)),
    field("Introduction", introduction, "For the home page, in Markdown."),
    field("Address", address, "Where the site will stand. Citations and IIIF manifests use it."),
    outcome,
    h("div", { class: "actions" }, start),
  );
  const dialog = openDialog("Publish an edition", form);
}
