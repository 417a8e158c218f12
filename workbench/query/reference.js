/** What stands beside the Cypher field: the graph's labels, its functions, and examples. */

import { button } from "../shell/controls.js";
import { h } from "../shell/dom.js";

const FUNCTIONS = {
  "gve.version(snapshot, name)": "by tag or stage; null for the latest",
  "gve.text(version)": "its text",
  "gve.segments(version)": "its segments, in text order",
  "gve.covered(markup, version)": "the markup's text in that version",
  "gve.context(operation, characters)": "left, removed, added, right",
};
const LABELS = {
  Corpus: "id",
  Snapshot: "id, title, latest, length, operations",
  Version: "tag, layer, stage, length",
  Operation: "kind, hand, removed, added, moved, words_before, words_after, rank",
  Segment: "first, text",
  Markup: "number, name",
  Note: "text, type, author",
  Annotation: "name, value",
};
const RELATIONSHIPS = {
  HAS_SNAPSHOT: "Corpus → Snapshot",
  HAS_VERSION: "Snapshot → Version",
  INPUT_OF: "Version → Operation",
  PRODUCES: "Operation → Version",
  REMOVES: "Operation → Segment",
  ADDS: "Operation → Segment",
  MOVES: "Operation → Segment",
  HAS_FEATURE: "Segment or Snapshot → Operation",
  HAS_MARKUP: "Snapshot → Markup",
  COVERS: "Markup → Segment",
  HAS_ANNOTATION: "Markup → Annotation",
};

export const EXAMPLES = {
  Operations: `MATCH (s:Snapshot)-[:HAS_VERSION]->(v:Version)<-[:PRODUCES]-(op:Operation)
RETURN s.id AS snapshot, v.tag AS version, op.kind AS kind, op.removed AS removed, op.added AS added
LIMIT 25`,
  "First and last text": `MATCH (s:Snapshot) WHERE s.length < 5000
WITH s LIMIT 10
RETURN s.id AS snapshot,
       gve.text(gve.version(s, 'v0')) AS first_text,
       gve.text(gve.version(s, null)) AS last_text`,
  "Versions with a word": `// This reads every version, so it keeps to a few short texts.
MATCH (s:Snapshot) WHERE s.length < 5000
WITH s LIMIT 50
MATCH (s)-[:HAS_VERSION]->(v)
WHERE gve.text(v) CONTAINS 'dusk'
RETURN s.id AS snapshot, v.tag AS version
LIMIT 25`,
  "Revisions in context": `MATCH (s:Snapshot)-[:HAS_VERSION]->(v)<-[:PRODUCES]-(op)
WITH s, v, gve.context(op, 20) AS c LIMIT 25
RETURN s.id AS snapshot, v.tag AS version,
       c.left AS left, c.removed AS removed, c.added AS added, c.right AS right`,
  "Marked text": `MATCH (s:Snapshot)-[:HAS_MARKUP]->(m)
WITH s, m LIMIT 25
RETURN s.id AS snapshot, m.name AS markup, gve.covered(m, gve.version(s, null)) AS text`,
};

/** @param {(text: string) => void} insert Gets the name that was chosen. */
export function reference(insert) {
  /**
   * @param {string} title
   * @param {Record<string, string>} entries
   */
  function part(title, entries) {
    const rows = Object.entries(entries).flatMap(([name, meaning]) => [
      h(
        "dt",
        {},
        button(name, () => insert(name), { class: "code", title: "Insert" }),
      ),
      h("dd", {}, meaning),
    ]);
    return [h("h2", {}, title), h("dl", {}, rows)];
  }

  const parts = [
    part("Functions", FUNCTIONS),
    part("Labels", LABELS),
    part("Relationships", RELATIONSHIPS),
  ];
  return h("aside", { class: "card reference", "aria-label": "The graph" }, parts.flat());
}
