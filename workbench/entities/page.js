/** The page of an entity: what is known of it, and where it is mentioned. */

import { dotted } from "../metadata/facts.js";
import { entityLink, go, queryOf, snapshotLink, wholeNumber } from "../shell/address.js";
import { get, send } from "../shell/api.js";
import { button, pager } from "../shell/controls.js";
import { fill, h, refill } from "../shell/dom.js";
import { notice } from "../shell/notices.js";
import { mayEdit } from "../shell/session.js";
import { capitalised, counted, excerpt } from "../shell/wording.js";
import { facts } from "../text/captions.js";
import { openEntityForm, registerPath } from "./form.js";

/** @import { About } from "../shell/session.js" */
/** @import { Entity } from "./form.js" */

/**
 * @typedef {object} Mention A row of the query mentions.
 * @property {string} passage
 * @property {string} snapshot
 * @property {string} caption
 * @property {string | null} date
 * @property {string} version
 * @property {number} number
 * @property {boolean} in_note
 */

const SIZE = 50;
const AUTHORITIES = new Map([
  ["d-nb.info", "GND"],
  ["wikidata.org", "Wikidata"],
  ["viaf.org", "VIAF"],
  ["geonames.org", "GeoNames"],
  ["orcid.org", "ORCID"],
]);

/**
 * @param {string} address
 * @returns {[string, string | HTMLElement]}
 */
function authority(address) {
  const [, host, rest] = address.match(/^https?:\/\/(?:www\.|sws\.)?([^/]+)\/?(.*)$/s) ?? [];
  if (!host) return ["Link", address];
  const name = AUTHORITIES.get(host);
  const text = (name && rest.split("/").findLast(Boolean)) || rest || host;
  return [name ?? host, h("a", { href: address, rel: "noreferrer" }, text)];
}

/** @param {Mention[]} mentions Those of one snapshot. */
function mentioning(mentions) {
  const { snapshot, caption, date } = mentions[0];
  const links = mentions.map(({ passage, version, number, in_note: isInNote }) => {
    const note = isInNote ? passage : null;
    const href = snapshotLink(snapshot, { v: version, markup: number, note });
    const link = h("a", { href, dir: "auto" }, passage ? excerpt(passage, 80) : "(no text)");
    return h("span", {}, link, isInNote && h("small", {}, " in a note"));
  });
  return h(
    "li",
    {},
    h("p", { class: "muted" }, dotted(h("a", { href: snapshotLink(snapshot) }, caption), date)),
    h("p", { class: "serif passages" }, links),
  );
}

/**
 * @param {string} corpus
 * @param {string} id
 * @param {About} user
 */
export async function entityPage(corpus, id, user) {
  /** @type {Entity} */
  let entity = await get(`${registerPath(corpus)}/entry`, { id });
  const json = { parameters: { corpus, entity: entity.id } };
  /** @type {{ rows: Mention[], truncated: boolean }} */
  const { rows, truncated } = await send("queries/mentions", { json });
  const groups = [...Map.groupBy(rows, ({ snapshot }) => snapshot).values()];
  const [heading, mentions] = [h("div", { class: "heading" }), h("section")];
  const about = h("aside", { class: "stack" });

  function draw() {
    const { name, kind, description, links } = entity;
    document.title = `${name} · gve-graph`;
    const trail = [
      h("a", { href: `#/${queryOf({ corpus })}` }, corpus),
      " / ",
      h("a", { href: entityLink(corpus) }, "Register"),
    ];
    fill(
      heading,
      h("p", { class: "trail" }, trail),
      h("h1", { dir: "auto" }, name),
      h("p", { class: "byline" }, capitalised(kind)),
      description && h("p", { class: "description", dir: "auto" }, description),
    );
    const revised = `#/query${queryOf({ ask: "revised-mentions", ...json.parameters })}`;
    fill(
      about,
      h("h2", {}, "About"),
      facts([["ID", entity.id], ...links.map(authority)]),
      h("a", { href: revised }, "Mentions that were struck or added"),
    );
  }

  const edit = () =>
    openEntityForm(corpus, entity, (stored) => {
      entity = stored;
      draw();
    });
  const head = h("header", { class: "page-head" }, heading, mayEdit(user) && button("Edit", edit));
  draw();
  return {
    element: h(
      "div",
      { class: "work stack wide" },
      head,
      h("div", { class: "with-about" }, mentions, about),
    ),
    /** @param {URLSearchParams} query */
    show(query) {
      const offset = wholeNumber(query, "offset");
      const shown = groups.slice(offset, offset + SIZE);
      const page = { offset, size: SIZE, shown: shown.length, total: groups.length };
      const count = `${counted(rows.length, "mention")} in ${counted(groups.length, "text")}`;
      refill(
        mentions,
        h("h2", {}, rows.length ? count : "Mentions"),
        truncated && notice("warning", "The server gives only these first mentions."),
        rows.length
          ? h("ol", { class: "hits" }, shown.map(mentioning))
          : h("p", { class: "muted" }, "No text of this corpus mentions it."),
        pager(page, (to) => go({ offset: to || null })),
      );
    },
  };
}
