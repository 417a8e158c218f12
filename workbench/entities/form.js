/** The dialog in which an entity is added to the register, or changed. */

import { get, Refusal, send } from "../shell/api.js";
import { field, openDialog } from "../shell/controls.js";
import { h } from "../shell/dom.js";
import { savingForm } from "../shell/saving-form.js";
import { capitalised, nameFrom } from "../shell/wording.js";

/**
 * @typedef {object} Entity
 * @property {string} id
 * @property {string} kind
 * @property {string} name
 * @property {string} description
 * @property {string[]} links
 * @property {number} mentions
 */

/** Each kind of entity, with its plural. */
export const KINDS = new Map([
  ["person", "Persons"],
  ["place", "Places"],
  ["organisation", "Organisations"],
  ["work", "Works"],
  ["other", "Others"],
]);

/** @param {string} corpus */
export const registerPath = (corpus) => `entities/${encodeURIComponent(corpus)}`;

/**
 * @param {string} corpus
 * @param {Partial<Entity>} entity Without an ID it is a new one.
 * @param {(stored: Entity) => unknown} onstored
 */
export function openEntityForm(corpus, entity, onstored) {
  const name = h("input", { value: entity.name, required: true, dir: "auto", autofocus: true });
  const id = h("input", { value: entity.id ?? nameFrom(name.value), required: true });
  id.readOnly = entity.id !== undefined;
  const options = [...KINDS.keys()].map((value) =>
    h("option", { value, selected: value === entity.kind }, capitalised(value)),
  );
  const kind = h("select", {}, options);
  const description = h("textarea", { rows: 3, dir: "auto" }, entity.description);
  const links = h("textarea", { rows: 3 }, entity.links?.join("\n"));
  name.addEventListener("input", () => {
    if (!id.readOnly) id.defaultValue = nameFrom(name.value);
  });

  async function store() {
    const [path, query] = [`${registerPath(corpus)}/entry`, { id: id.value }];
    const taken = !id.readOnly && (await get(path, query).catch(() => null));
    if (taken) throw new Refusal({ detail: `the ID is that of ${taken.name}`, hint: "another ID" });
    const json = { name: name.value, kind: kind.value, description: description.value.trim() };
    const listed = links.value.match(/\S+/g) ?? [];
    await onstored(await send(path, { method: "PUT", query, json: { ...json, links: listed } }));
  }

  const content = [
    h("div", { class: "thirds" }, field("Name", name), field("Kind", kind), field("ID", id)),
    field("Description", description),
    field("Authority links", links, "One address on a line, such as that in GND or Wikidata."),
  ];
  openDialog(id.readOnly ? "Entity" : "New entity", savingForm(content, store));
}
