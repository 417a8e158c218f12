/** A snapshot or a work as a file, in any of the server's formats. */

import { download } from "../shell/api.js";
import { button, field, openDialog } from "../shell/controls.js";
import { fill, h } from "../shell/dom.js";
import { failure, notice, warnings } from "../shell/notices.js";
import { versionLabel } from "./version-picker.js";

/** @import { About } from "../shell/session.js" */
/** @import { State } from "./open-snapshot.js" */

const ALIGNED = "Witnesses aligned";
const OTHERS = "Other formats";
const VARIANT_GRAPHS = {
  svg: "Variant graph as a picture",
  dot: "Variant graph for Graphviz",
  graphml: "Variant graph as GraphML",
};
/** @type {Record<string, Record<string, string>>} Any other format joins the last group. */
const GROUPS = {
  "To read": {
    html: "Reading page",
    "styled-html": "Page with its markup",
    text: "Plain text",
    docx: "Word, with tracked changes",
    diplomatic: "Diplomatic sheet",
  },
  [ALIGNED]: {
    "alignment-html": "Table and apparatus",
    csv: "Table for a spreadsheet",
    collatex: "CollateX JSON",
    distances: "Distances",
    nexus: "NEXUS, for a stemma",
  },
  TEI: {
    "tei-document": "The document, with revisions in line",
    tei: "With every revision",
    "tei-parallel": "Parallel segmentation",
    "tei-nested": "Nested apparatus",
    "tei-evt": "For the EVT viewer",
  },
  "The whole snapshot": {
    gve: "Base text and operations",
    json: "GVE snapshot",
    preset: "GVE preset",
    request: "GVE run request",
    cadmus: "Cadmus part",
  },
  Graphs: { svg: "Picture", dot: "Graphviz", mermaid: "Mermaid", graphml: "GraphML" },
  [OTHERS]: { tagml: "TAGML", stil: "STIL standoff", dump: "Tree dump" },
};

/**
 * @param {State} state
 * @param {About} user
 */
export function openDownloads({ snapshot, chain, layer }, user) {
  const versions = h(
    "select",
    {},
    h("option", { value: "" }, "The format’s usual choice"),
    h("option", { value: chain.versions[layer].tag }, `Only ${versionLabel(chain, layer)}`),
    h("option", { value: "all" }, "All versions"),
  );
  offerFormats(snapshot.path, user, versions);
}

/**
 * @param {string} path
 * @param {About} user
 */
export function openWorkDownloads(path, user) {
  const versions = h("input", { placeholder: "The format’s usual choice", autocomplete: "off" });
  const help =
    "Stages with commas between, v0 for the base text, or all. " +
    "A format that cannot hold a whole work gives a zip with a file for each part.";
  offerFormats(path, user, versions, help);
}

/**
 * @param {string} path
 * @param {About} user
 * @param {HTMLSelectElement | HTMLInputElement} versions
 * @param {string} [help]
 */
function offerFormats(path, { export_formats: formats }, versions, help) {
  const outcome = h("div", { class: "outcome" });

  /**
   * @param {string} to
   * @param {string} [graph]
   */
  async function save(to, graph) {
    fill(outcome, h("p", { class: "muted", role: "status" }, "Writing the file…"));
    try {
      const query = { to, graph, versions: versions.value };
      const saved = await download(`${path}/export`, { query });
      fill(outcome, notice("success", `Saved ${saved.name}`), warnings(saved.warnings));
    } catch (error) {
      fill(outcome, failure(error));
    }
  }

  const named = Object.values(GROUPS).flatMap(Object.keys);
  const sections = Object.entries(GROUPS).map(([title, labels]) => {
    const own = Object.keys(labels).filter((name) => formats.includes(name));
    if (title === OTHERS) own.push(...formats.filter((name) => !named.includes(name)));
    const buttons = own.map((name) =>
      button([labels[name] ?? name, h("code", {}, name)], () => save(name), { value: name }),
    );
    for (const [name, label] of title === ALIGNED ? Object.entries(VARIANT_GRAPHS) : []) {
      buttons.push(button(label, () => save(name, "variants"), { value: `${name}-variants` }));
    }
    return own.length > 0 && h("section", {}, h("h3", {}, title), buttons);
  });
  openDialog(
    "Download",
    field("Versions", versions, help),
    h("div", { class: "formats" }, sections),
    outcome,
  );
}
