/** The page of a work: what it is, where it was revised, and its contents. */

import { dateOf, dotted, metadataFacts } from "../metadata/facts.js";
import { openMetadataForm } from "../metadata/form.js";
import { go, queryOf, snapshotLink, wholeNumber, workPath } from "../shell/address.js";
import { getAll, request, send } from "../shell/api.js";
import { button, icon, openDialog, pager, table } from "../shell/controls.js";
import { fill, h, refill } from "../shell/dom.js";
import { Latest } from "../shell/latest.js";
import { failure, notice, warnings } from "../shell/notices.js";
import { savingForm } from "../shell/saving-form.js";
import { mayEdit } from "../shell/session.js";
import { counted, number } from "../shell/wording.js";
import { openWorkDownloads } from "../snapshot/downloads.js";
import { revisionChart } from "./chart.js";
import { PartsEditor } from "./parts-editor.js";

/** @import { Entry } from "../library/listings.js" */
/** @import { Metadata } from "../metadata/facts.js" */
/** @import { About } from "../shell/session.js" */
/** @import { Share } from "./chart.js" */

/**
 * @typedef {object} Work
 * @property {string} title
 * @property {Metadata} metadata
 * @property {{ snapshot: string, label: string }[]} parts
 * @property {string[]} missing
 */

const SIZE = 200;

/** @param {string} id */
async function read(id) {
  const [response, entries] = await Promise.all([
    request(workPath(id)),
    getAll("catalogue", { corpus: id.split("/")[0], work: id }),
  ]);
  /** @type {Work} */
  const work = await response.json();
  /** @type {Map<string, Entry>} */
  const known = new Map(entries.map((entry) => [entry.id, entry]));
  const parts = work.parts.map((part) => {
    const entry = known.get(part.snapshot);
    return { ...part, entry, caption: entry?.title || part.snapshot.split("/")[1] };
  });
  return { ...work, parts, etag: response.headers.get("ETag") ?? "" };
}

/**
 * @param {string} id
 * @param {About} user
 */
export async function workPage(id, user) {
  let work = await read(id);
  let offset = 0;
  /** @type {Share[]} */
  let shares = [];
  const [corpus, name] = id.split("/");
  const [heading, news, chart] = [h("div", { class: "heading" }), h("div"), h("div")];
  const [contents, about] = [h("section"), h("aside", { class: "stack" })];
  const charting = new Latest(chart);
  /** @param {string} snapshot */
  const linkTo = (snapshot) => snapshotLink(snapshot, { work: name });

  function drawContents() {
    const shown = work.parts.slice(offset, offset + SIZE);
    const varying = /** @type {const} */ (["author", "date"]).filter(
      (key) => new Set(work.parts.map(({ entry }) => entry?.[key])).size > 1,
    );
    const rows = shown.map(({ snapshot, label, entry, caption }, index) => {
      const own = entry?.title ? dotted(label, entry.title) : dotted(label || caption);
      const link = h("a", { href: linkTo(snapshot), class: "title", title: snapshot }, own);
      return h(
        "tr",
        {},
        h("td", { class: "numeric muted" }, number(offset + index + 1)),
        h("td", {}, link),
        varying.map((key) => h("td", { class: key }, entry?.[key])),
        h("td", { class: "numeric" }, number(entry?.operations ?? 0)),
      );
    });
    const headings = ["No.", "Part", ...varying.map((key) => (key === "date" ? "Date" : "Author"))];
    const page = { offset, size: SIZE, shown: shown.length, total: work.parts.length };
    refill(
      contents,
      h("h2", {}, "Contents"),
      table([...headings, "Operations"], rows, (at) => at === 0 || at === headings.length),
      pager(page, (to) => go({ offset: to || null })),
    );
  }

  function draw() {
    const { title, metadata, parts, missing } = work;
    document.title = `${title} · gve-graph`;
    const size = counted(parts.length, "part");
    fill(
      heading,
      h(
        "p",
        { class: "trail" },
        h("a", { href: `#/${queryOf({ corpus })}` }, corpus),
        ` / ${name}`,
      ),
      h("h1", { dir: "auto" }, title),
      h("p", { class: "byline" }, dotted(`${metadata.author ?? ""}`, dateOf(metadata), size)),
      metadata.description && h("p", { class: "description", dir: "auto" }, metadata.description),
    );
    const lacking = `Not stored, though the work keeps a place for them: ${missing.slice(0, 20).join(", ")}`;
    const more = missing.length > 20 && ` and ${number(missing.length - 20)} more`;
    fill(
      about,
      h("h2", {}, "About"),
      metadataFacts(metadata) ?? h("p", { class: "muted" }, "The work has no metadata yet."),
      missing.length > 0 && notice("warning", lacking, more),
      h("a", { href: `#/${queryOf({ corpus, work: id })}` }, "Search this work"),
      h("a", { href: `#/query${queryOf({ corpus, work: id })}` }, "Query this work"),
    );
    charting.run(
      (signal) =>
        send("queries/revisions-along-work", { json: { parameters: { work: id } }, signal }),
      ({ rows, truncated }) => {
        shares = rows;
        const cut = truncated && notice("warning", "The chart has only the work’s first parts.");
        const named = Object.keys(metadata).flatMap((key) => key.match(/^hand:(.+)/)?.[1] ?? []);
        fill(chart, revisionChart(shares, linkTo, named), cut);
      },
      (error) => fill(chart, failure(error)),
    );
  }

  /**
   * @param {string} path
   * @param {string} method
   * @param {object} json
   */
  async function change(path, method, json) {
    try {
      const answer = await send(path, { method, json, ifMatch: work.etag });
      fill(news, notice("success", "Saved."), warnings(answer.warnings ?? []));
    } finally {
      work = await read(id);
      draw();
      drawContents();
    }
  }

  function editMetadata() {
    const { metadata } = work;
    const nameable = [...new Set(shares.flatMap(({ hand }) => (hand ? `hand:${hand}` : [])))];
    openMetadataForm({ metadata, own: Object.keys(metadata), nameable }, (changes) =>
      change(`${workPath(id)}/metadata`, "PATCH", { metadata: changes }),
    );
  }

  function editContents() {
    const editor = new PartsEditor(() => corpus, work.parts);
    const store = () => change(workPath(id), "PUT", { parts: editor.parts });
    openDialog("Contents", savingForm([editor.element], store));
  }

  const tools = [
    mayEdit(user) && button("Edit metadata", editMetadata),
    mayEdit(user) && button("Edit contents", editContents),
    button([icon("download"), "Download"], () => openWorkDownloads(workPath(id), user)),
  ];
  const head = h("header", { class: "page-head" }, heading, h("div", { class: "actions" }, tools));
  const body = h("div", { class: "with-about" }, contents, about);
  draw();
  return {
    element: h("div", { class: "work stack wide" }, head, news, chart, body),
    /** @param {URLSearchParams} query */
    show(query) {
      offset = wholeNumber(query, "offset");
      drawContents();
    },
  };
}
