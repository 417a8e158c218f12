/** What a snapshot is: its title, its place in a work, and its metadata. */

import { dateOf, dotted, metadataFacts } from "../metadata/facts.js";
import { openMetadataForm } from "../metadata/form.js";
import { adjust, queryOf, workLink } from "../shell/address.js";
import { get } from "../shell/api.js";
import { button, openDialog } from "../shell/controls.js";
import { fill, h } from "../shell/dom.js";
import { failure, notice, warnings } from "../shell/notices.js";
import { mayEdit } from "../shell/session.js";
import { counted } from "../shell/wording.js";
import { facts } from "../text/captions.js";
import { placeIn } from "./neighbours.js";

/** @import { About } from "../shell/session.js" */
/** @import { OpenSnapshot, State } from "./open-snapshot.js" */

/**
 * Returns what a snapshot is called, by the rule of `caption` in gve_graph/model/works.py.
 * @param {OpenSnapshot} snapshot
 */
export function captionOf({ id, chain: { title, places } }) {
  const name = id.split("/")[1];
  return title || (places[0] ? `${places[0].title}, ${places[0].label || name}` : name);
}

/** @param {State} state */
export function headingOf({ snapshot, chain, query }) {
  const [corpus, name] = snapshot.id.split("/");
  const sizes = [counted(chain.latest, "operation"), counted(chain.stages.length, "stage")];
  const trail = [h("a", { href: `#/${queryOf({ corpus })}` }, corpus), ` / ${name}`];
  const place = placeIn(chain, query);
  const work = place && h("a", { href: workLink(`${corpus}/${place.work}`) }, place.title);
  const { metadata } = chain;
  const byline = dotted(work, place?.label, `${metadata.author ?? ""}`, dateOf(metadata));
  return [
    h("p", { class: "trail" }, trail, h("span", {}, ` · ${sizes.join(" · ")}`)),
    h("h1", { dir: "auto" }, captionOf(snapshot)),
    byline.length > 0 && h("p", { class: "byline" }, byline),
    chain.description && h("p", { class: "description", dir: "auto" }, chain.description),
  ];
}

/**
 * @param {OpenSnapshot} snapshot
 * @param {About} user
 * @param {Element} news Receives the outcome of a change.
 */
export function openAbout(snapshot, user, news) {
  const { chain, id } = snapshot;
  /** @type {[string, HTMLElement][]} */
  const places = chain.places.map(({ work, title, label }) => {
    const link = h("a", { href: workLink(`${id.split("/")[0]}/${work}`) }, title);
    return ["Part of", h("span", {}, dotted(link, label))];
  });
  const outcome = h("div");

  /** @param {Record<string, string>} metadata */
  async function store(metadata) {
    const changing = snapshot.change("metadata", { metadata }, "PATCH");
    const answer = await changing.finally(() => snapshot.reload().then(() => adjust({})));
    fill(news, notice("success", "Saved."), warnings(answer.warnings));
  }

  async function edit() {
    const hands = chain.hands.all.flatMap(({ name }) => (name ? `hand:${name}` : []));
    const stages = chain.stages.map((layer) => `stage:${chain.versions[layer].stage}`);
    try {
      const described = await get(`${snapshot.path}/metadata`);
      dialog.close();
      openMetadataForm({ ...described, nameable: [...hands, ...stages] }, store);
    } catch (error) {
      fill(outcome, failure(error));
    }
  }

  const names = Object.entries({ hand: chain.names.hands, stage: chain.names.stages }).flatMap(
    ([kind, named]) =>
      Object.entries(named).flatMap(([key, { name, description }]) => [
        [`${kind}:${key}`, name],
        [`${kind}-description:${key}`, description],
      ]),
  );
  const known = metadataFacts({ ...chain.metadata, ...Object.fromEntries(names) });
  const dialog = openDialog(
    "About this snapshot",
    facts(places),
    known ?? h("p", { class: "muted" }, "The snapshot has no metadata yet."),
    outcome,
    mayEdit(user) && h("div", { class: "actions" }, button("Edit metadata", edit)),
  );
}
