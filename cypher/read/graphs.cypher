// All that the snapshots' graphs hold, in the columns of write/delta.cypher and write/markup.cypher.
// A segment is named by its first ID, a version by its layer, an operation by its ID, markup by its
// number, and any other node by its label. No row if the base text is cut off.
UNWIND $ids AS id
MATCH (start:Start)<-[:STARTS_AT]-(s:Snapshot {id: id})-[:ENDS_AT]->(end:End)
CALL (start, end) {
  MATCH path = shortestPath((start)-[:NEXT*]->(end))
  WHERE all(link IN relationships(path) WHERE link.since = 0)
  RETURN nodes(path) AS base
}
CALL (s) {
  MATCH (s)-[:HAS_VERSION]->(v)
  RETURN collect([v.tag, v.layer, v.stage, v.length, v:Version]) AS versions
}
CALL (s) {
  MATCH (s)-[:HAS_VERSION]->(v)<-[:PRODUCES]-(o)<-[:INPUT_OF]-(input)
  RETURN collect(o) AS steps, collect([
    input.layer, v.layer, o.id, o.kind, o.line, o.removed, o.added, o.moved, o.words_before,
    o.words_after, o.terms, o.group, o.rank, o.hand, o.sources, o.base_node, o:Operation
  ]) AS operations
}
CALL (steps) {
  UNWIND steps AS o
  MATCH (o)-[r:REMOVES|ADDS|MOVES|ANNOTATES|ANCHORED_AT]->(g)
  RETURN collect(CASE type(r) WHEN 'ADDS' THEN g END) AS added,
         collect([type(r), o.id, g.first, coalesce(r.offset, r.node), r.passage]) AS uses
}
CALL (steps) {
  UNWIND steps AS o
  MATCH (o)<-[f:HAS_FEATURE]-(holder)
  RETURN collect([
    coalesce(holder.first, labels(holder)[0]), o.id, f.position, f.since, f.until, f.name, f.value
  ]) AS features
}
CALL (base, added) {
  UNWIND base + added AS g
  MATCH (g)-[r:NEXT]->(target)
  RETURN collect([
    coalesce(g.first, labels(g)[0]), coalesce(target.first, labels(target)[0]), r.tag, r.since, r.until
  ]) AS links
}
CALL (s) {
  MATCH (s)-[:HAS_MARKUP]->(m)
  RETURN collect(m) AS marks, collect([
    m.number, m.name, m.id, m.namespace, m.milestone, m.json, m:Markup
  ]) AS markup, collect(
    CASE WHEN m:Note THEN [m.number, m.text, m.type, m.author, m.readings, m.terms] END
  ) AS notes, collect(
    CASE WHEN m:Zone THEN [m.number, m.image, m.points, m.frame, [(m)-[:ON_IMAGE]->(i) | i.key]] END
  ) AS zones
}
CALL (marks) {
  UNWIND marks AS m
  MATCH (m)-[r:COVERS|STANDS_BEFORE|DOMINATES|IN_LAYER]->(n)
  RETURN collect([
    type(r), m.number, coalesce(n.first, n.number, n.name, labels(n)[0]), coalesce(r.since, r.layer), r.until
  ]) AS places
}
CALL (marks) {
  UNWIND marks AS m
  MATCH (m)-[:HAS_ANNOTATION|HAS_INNER_MARKUP*]->(n)
  RETURN collect(CASE
    WHEN n:Annotation THEN [m.number, n.name, n.type, n.value, n.position, n.id]
    ELSE [m.number, n.name, n.text, n.layers, n.id]
  END) AS annotations,
  collect(CASE WHEN n.type = 'reference' THEN [n.value, [(n)-[:REFERS_TO]->(to) | to.id]] END) AS references
}
CALL (marks) {
  UNWIND marks AS m
  MATCH (m)-[:HAS_ANNOTATION|HAS_INNER_MARKUP*0..]->(n)
  WHERE NOT n:Annotation
  UNWIND [(n)-[r:MENTIONS]->(:Entity) | r.pointer] + coalesce(n.pointers, []) AS pointer
  RETURN collect([m.number, pointer]) AS mentions
}
RETURN id, s.markup_scheme AS scheme, properties(s) AS properties, {
  heading: [[[(c)-[:HAS_SNAPSHOT]->(s) | c.id], s.latest, s.operations, s.length]],
  parts: [(w)-[part:HAS_PART]->(s) | [w.id, part.position, part.label]], mentions: mentions,
  vocabulary: [(s)-[:HAS_VOCABULARY]->(n) | [n.terms]],
  layers: [(s)-[:HAS_LAYER]->(n) | [n.name, [(n)-[:CHILD_OF]->(parent) | parent.name]]],
  namespaces: [(s)-[:HAS_NAMESPACE]->(n) | [n.prefix, n.uri]],
  segments: [g IN base[1..-1] + added | [g.first, g.text, g:Segment]],
  versions: versions, operations: operations, uses: uses, features: features, links: links,
  images: [(s)-[r:HAS_IMAGE]->(i) |
    [r.position, i.key, i.label, i.width, i.height, i.sha256, i.url, i.service, i.name, i:Image]],
  zones: zones, markup: markup, notes: notes, places: places, annotations: annotations, references: references
} AS rows
