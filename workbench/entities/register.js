/** A corpus's register of persons, places, organisations and works. */

import { adjust, entityLink, go, linkWith, queryOf, wholeNumber } from "../shell/address.js";
import { get } from "../shell/api.js";
import { button, icon, pager, table } from "../shell/controls.js";
import { centreCurrent, fill, h, refill } from "../shell/dom.js";
import { Latest } from "../shell/latest.js";
import { emptyNotice, failure } from "../shell/notices.js";
import { mayEdit } from "../shell/session.js";
import { excerpt, number } from "../shell/wording.js";
import { KINDS, openEntityForm, registerPath } from "./form.js";

/** @import { Listing } from "../shell/api.js" */
/** @import { About } from "../shell/session.js" */
/** @import { Entity } from "./form.js" */

const SIZE = 50;
const PAUSE = 250;

/**
 * @param {string} corpus
 * @param {About} user
 */
export function registerPage(corpus, user) {
  const [shelves, found] = [h("nav", { class: "shelves", "aria-label": "Kinds" }), h("section")];
  const listing = new Latest(found);
  const label = "Search names";
  const search = h("input", { type: "search", "aria-label": label, placeholder: label });
  search.addEventListener("input", () => adjust({ q: search.value, offset: null }));

  /** @param {Entity} entity */
  const row = ({ id, name, kind, description, mentions }) =>
    h(
      "tr",
      {},
      h(
        "td",
        {},
        h("a", { href: entityLink(corpus, id), class: "title", dir: "auto" }, name),
        description && h("small", { dir: "auto" }, excerpt(description, 140)),
      ),
      h("td", { class: "muted" }, kind),
      h("td", { class: "numeric" }, number(mentions)),
    );

  /** @param {URLSearchParams} query */
  function show(query) {
    document.title = `Register of ${corpus} · gve-graph`;
    const [kind, typed] = [query.get("kind") ?? "", query.get("q") ?? ""];
    const offset = wholeNumber(query, "offset");
    if (search.value !== typed) search.value = typed;
    const links = [["", "All"], ...KINDS].map(([one, plural]) => {
      const href = linkWith({ kind: one, offset: null });
      return h("a", { href, "aria-current": one === kind && "page", "data-focus": plural }, plural);
    });
    refill(shelves, h("h2", {}, "Kinds"), links);
    centreCurrent(shelves);
    const asked = { kind, words: typed.trim(), offset, limit: SIZE };
    listing.run(
      (signal) => get(registerPath(corpus), asked, signal),
      (/** @type {Listing<Entity>} */ { items, total }) => {
        const origin =
          "Lists of persons and places in TEI files fill it, and an editor can add more.";
        const none =
          kind || typed
            ? emptyNotice("Nothing was found", "Try another name or kind.")
            : emptyNotice("The register is empty", origin);
        refill(
          found,
          items.length ? table(["Name", "Kind", "Mentions"], items.map(row), (at) => at > 1) : none,
          pager({ offset, size: SIZE, shown: items.length, total }, (to) => go({ offset: to })),
        );
      },
      (error) => fill(found, failure(error)),
      document.activeElement === search ? PAUSE : 0,
    );
  }

  const add = () =>
    openEntityForm(corpus, {}, ({ id }) => {
      location.hash = entityLink(corpus, id);
    });
  const trail = h("p", { class: "trail" }, h("a", { href: `#/${queryOf({ corpus })}` }, corpus));
  const head = h(
    "header",
    { class: "page-head" },
    h("div", {}, trail, h("h1", {}, "Register")),
    mayEdit(user) && button([icon("plus"), "New entity"], add),
  );
  const body = h("div", { class: "stack wide" }, head, search, found);
  return { element: h("div", { class: "with-shelves" }, shelves, body), show };
}
