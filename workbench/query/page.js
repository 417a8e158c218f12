/** The query page: the library's questions, and Cypher of one's own. */

import { go, queryOf } from "../shell/address.js";
import { download, getAll, Refusal, send } from "../shell/api.js";
import { button, icon } from "../shell/controls.js";
import { centreCurrent, fill, h, refill } from "../shell/dom.js";
import { Latest } from "../shell/latest.js";
import { emptyNotice, failure, notice, warnings } from "../shell/notices.js";
import { capitalised, counted } from "../shell/wording.js";
import { barChart } from "./chart.js";
import { cypherForm, libraryForm } from "./forms.js";
import { resultTable } from "./table.js";

/** @import { Fault } from "../shell/api.js" */
/** @import { About } from "../shell/session.js" */
/** @import { Asking, LibraryQuery } from "./forms.js" */
/** @import { Result } from "./table.js" */

const FIRST = "revisions-by-kind";
/** These filters stay when another query is chosen. */
const NARROWING = ["work", "author", "from_year", "to_year"];
const OWN = "cypher";

/** @param {About} user */
export async function queryPage(user) {
  /** @type {[LibraryQuery[], { id: string }[]]} */
  const [library, corpora] = await Promise.all([getAll("queries"), getAll("corpora")]);
  const shelves = h("nav", { class: "shelves", "aria-label": "Queries" });
  const [question, answer] = [
    h("div", { class: "stack" }),
    h("section", { class: "stack", "aria-label": "Result" }),
  ];
  const running = new Latest(answer);

  /**
   * @param {Asking} asking
   * @param {((fault: Fault) => unknown) | null} onfault
   */
  function run({ path, json }, onfault) {
    fill(answer, h("p", { class: "muted", role: "status" }, "Running…"));
    const outcome = h("div");
    async function save() {
      try {
        fill(outcome, warnings((await download(path, { json, query: { to: "csv" } })).warnings));
      } catch (error) {
        fill(outcome, failure(error));
      }
    }
    running.run(
      (signal) => send(path, { json, signal }),
      (/** @type {Result} */ result) => {
        const size = counted(result.rows.length, "row");
        const head = [
          h("h2", { role: "status" }, size),
          button([icon("download"), "Download CSV"], save),
        ];
        fill(
          answer,
          h("header", { class: "page-head" }, head),
          outcome,
          result.truncated && notice("warning", `The server gives only the first ${size}.`),
          result.rows.length
            ? [barChart(result), resultTable(result, json.parameters)]
            : emptyNotice("Nothing was found", "Try other parameters."),
        );
      },
      (error) => {
        fill(answer, failure(error));
        if (error instanceof Refusal) onfault?.(error.faults[0]);
      },
    );
  }

  /** @param {URLSearchParams} query */
  function show(query) {
    const name = query.get("ask") ?? (query.has("cypher") ? OWN : FIRST);
    const chosen = library.find((one) => one.name === name);
    const corpus = query.get("corpus") ?? user.corpora?.[0];
    const kept = Object.fromEntries(NARROWING.map((one) => [one, query.get(one)]));
    const entries = library.map((one) => [one.name, capitalised(one.name.replaceAll("-", " "))]);
    if (user.corpora === null) entries.unshift([OWN, "Your own Cypher"]);
    const links = entries.map(([one, label]) => {
      const href = `#/query${queryOf({ ask: one, corpus, ...kept })}`;
      return h("a", { href, "aria-current": one === name && "page", "data-focus": one }, label);
    });
    refill(shelves, h("h2", {}, "Queries"), links);
    centreCurrent(shelves);
    document.title = `${chosen?.question ?? "Cypher"} · gve-graph`;
    running.cancel();
    fill(answer);
    if (!chosen && name !== OWN) {
      return fill(question, notice("error", `The library has no query called ${name}.`));
    }
    const given = new URLSearchParams(query);
    if (corpus) given.set("corpus", corpus);
    const form = chosen ? libraryForm(chosen, given, corpora, go) : cypherForm(query, user, go);
    refill(question, form.content);
    if (form.asking) run(form.asking, form.onfault);
  }

  const body = h("div", { class: "stack wide" }, question, answer);
  return { element: h("div", { class: "with-shelves" }, shelves, body), show };
}
