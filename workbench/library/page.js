/** The library: corpora, their works and snapshots, and the search through them. */

import { adjust, entityLink, go, linkWith, wholeNumber } from "../shell/address.js";
import { get, getAll } from "../shell/api.js";
import { button, icon, pager } from "../shell/controls.js";
import { centreCurrent, fill, h, refill } from "../shell/dom.js";
import { Latest } from "../shell/latest.js";
import { emptyNotice, failure } from "../shell/notices.js";
import { mayEdit } from "../shell/session.js";
import { number } from "../shell/wording.js";
import { openNewWork } from "../works/new-work.js";
import { openCollation } from "./collating.js";
import { Filters } from "./filters.js";
import { Importer } from "./importer.js";
import { catalogueTable, hitList, showSums } from "./listings.js";
import { openNewSnapshot } from "./new-snapshot.js";
import { openPublishing } from "./publishing.js";

/** @import { Listing } from "../shell/api.js" */
/** @import { Entry } from "./listings.js" */
/** @import { About } from "../shell/session.js" */

const SIZE = 25;
const PAUSE = 250;

/**
 * @param {About} user
 * @param {AbortSignal} leaving
 */
export async function libraryPage(user, leaving) {
  /** @type {{ id: string, snapshots: number }[]} */
  let corpora = await getAll("corpora");
  let corpus = "";
  const heading = h("h1", { dir: "auto" });
  const shelves = h("nav", { class: "shelves", "aria-label": "Corpora" });
  const known = h("datalist", { id: "known-corpora" });
  const [snapshots, hits] = [h("section"), h("section")];
  const [listing, searching] = [new Latest(snapshots), new Latest(hits)];
  const filters = new Filters();
  const register = h("p", { class: "byline" });
  const summing = new Latest();
  const label = "Search titles and texts";
  const search = h("input", {
    type: "search",
    "aria-label": label,
    placeholder: label,
    dir: "auto",
  });
  search.addEventListener("input", () => adjust({ q: search.value, offset: null, hits: null }));

  const destination = () => corpus || user.corpora?.[0] || "default";
  const importer = new Importer(user.input_formats, async (into) => {
    corpora = await getAll("corpora");
    filters.works.forget();
    const isKnown = corpora.some(({ id }) => id === into);
    if (!leaving.aborted) go(isKnown ? { corpus: into, q: null, offset: null } : {});
  });
  const tools = mayEdit(user) && [
    button([icon("upload"), "Import files"], () => importer.open(destination())),
    button("Collate witnesses", () => openCollation(destination(), user.input_formats)),
    button("New work", () =>
      openNewWork(
        corpora.map(({ id }) => id),
        corpus,
      ),
    ),
    button("Publish", () =>
      openPublishing(
        corpora.map(({ id }) => id),
        corpus,
      ),
    ),
    button([icon("plus"), "New snapshot"], () => openNewSnapshot(destination()), {
      class: "primary",
    }),
  ];
  if (tools) importer.acceptDrops(destination, leaving);

  function drawShelves() {
    const all = { id: "", snapshots: corpora.reduce((sum, one) => sum + one.snapshots, 0) };
    const links = [all, ...corpora].map(({ id, snapshots: count }) => {
      const href = linkWith({ corpus: id, work: null, offset: null, hits: null });
      const attributes = {
        href,
        "aria-current": id === corpus && "page",
        "data-focus": `corpus ${id}`,
      };
      const size = h("span", { class: "count" }, number(count));
      return h("a", attributes, h("bdi", {}, id || "All corpora"), size);
    });
    refill(shelves, h("h2", {}, "Corpora"), links);
    centreCurrent(shelves);
    fill(
      known,
      corpora.map(({ id }) => h("option", { value: id })),
    );
  }

  /**
   * @param {Listing<any>} page
   * @param {string} name The setting that holds the offset.
   * @param {number} offset
   */
  const turning = ({ items, total }, name, offset) =>
    pager({ offset, size: SIZE, shown: items.length, total }, (to) => go({ [name]: to || null }));

  /** @param {URLSearchParams} query */
  function show(query) {
    corpus = query.get("corpus") ?? "";
    document.title = `${corpus || "Library"} · gve-graph`;
    const typed = query.get("q") ?? "";
    if (search.value !== typed) search.value = typed;
    const words = typed.trim();
    const delay = document.activeElement instanceof HTMLInputElement ? PAUSE : 0;
    const [offset, skipped] = [wholeNumber(query, "offset"), wholeNumber(query, "hits")];
    fill(heading, corpus || "Library");
    drawShelves();
    fill(
      register,
      corpus && h("a", { href: entityLink(corpus) }, "Register of persons and places"),
    );
    const { settings, isNarrowed } = filters.show(query);
    const asked = { ...settings, corpus, words, offset, limit: SIZE };
    /** @param {Listing<Entry>} page */
    const list = (page) => {
      const advice = tools ? "Drop files on this page, or start a snapshot by pasting a text." : "";
      const none = isNarrowed
        ? emptyNotice("Nothing passes these filters", "Widen them, or clear them.")
        : emptyNotice("No snapshots yet", advice);
      const title = words && h("h2", {}, "Titles and names");
      const found = page.items.length > 0 && [title, catalogueTable(page.items, corpus)];
      refill(snapshots, found || (!words && !offset && none), turning(page, "offset", offset));
    };
    summing.cancel();
    listing.run(
      (signal) => get("catalogue", asked, signal),
      (/** @type {Listing<Entry>} */ page) => {
        list(page);
        // Adding up a work's operations visits its parts, so the page does not wait for that.
        if (page.items.every(({ operations }) => operations !== null)) return;
        summing.run(
          (signal) => get("catalogue", { ...asked, sums: "true" }, signal),
          ({ items }) => showSums(snapshots, items),
          () => {},
        );
      },
      (error) => fill(snapshots, failure(error)),
      delay,
    );
    if (!words) {
      searching.cancel();
      return fill(hits);
    }
    searching.run(
      (signal) => {
        const { work, author, from_year, to_year } = settings;
        const narrowed = { corpus, work, author, from_year, to_year };
        const finding = get(
          "search",
          { ...narrowed, text: words, stage_names: "true", offset: skipped, limit: SIZE },
          signal,
        );
        return Promise.all([finding, filters.works.titles]);
      },
      ([page, titles]) => {
        const none = h("p", { class: "muted" }, "No base text, stage or revision has these words.");
        const found = page.items.length ? hitList(page.items, titles) : none;
        refill(hits, h("h2", {}, "In the texts"), found, turning(page, "hits", skipped));
      },
      (error) => fill(hits, failure(error)),
      delay,
    );
  }

  const head = h(
    "header",
    { class: "page-head" },
    h("div", {}, heading, register),
    h("div", { class: "actions" }, tools),
  );
  const body = h(
    "div",
    { class: "stack wide" },
    head,
    search,
    filters.element,
    snapshots,
    hits,
    known,
  );
  return { element: h("div", { class: "with-shelves" }, shelves, body), show };
}
