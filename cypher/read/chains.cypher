// Everything that the snapshots hold, one row each.
UNWIND $ids AS id
MATCH (start)<-[:STARTS_AT]-(s:Snapshot {id: id})-[:ENDS_AT]->(end)
WITH s, start, end, last(s.writes) AS token, s.revision AS revision
CALL (start, end) {
  MATCH path = shortestPath((start)-[:NEXT*]->(end))
  WHERE all(link IN relationships(path) WHERE link.since = 0)
  RETURN nodes(path)[..-1] AS base
}
CALL (s) {
  MATCH (s)-[:HAS_VERSION]->(v)<-[:PRODUCES]-(operation)<-[:INPUT_OF]-(input)
  RETURN collect([
    operation, [v.layer, v.tag, v.length, v.stage, input.layer, operation.id, operation.line]
  ]) AS steps
}
// One list keeps each operation with its version. Two would not have to be in the same order.
WITH *, [step IN steps | step[0]] AS operations, [step IN steps | step[1]] AS versions
CALL (operations) {
  UNWIND operations AS operation
  MATCH (operation)-[:ADDS]->(segment)
  RETURN collect(segment) AS added
}
CALL (base, added) {
  UNWIND base + added AS segment
  MATCH (segment)-[link:NEXT]->(target)
  RETURN collect([segment.first, link.since, link.until, target.first]) AS links
}
CALL (operations) {
  UNWIND range(0, size(operations) - 1) AS n
  WITH n, operations[n] AS operation
  MATCH (operation)-[use:REMOVES|ADDS|MOVES|ANNOTATES|ANCHORED_AT]->(segment)
  // The second item says which part of the step this is: 0 added, 1 and 2 the passages, 3 anchor.
  RETURN collect([
    n,
    CASE type(use) WHEN 'ADDS' THEN 0 WHEN 'MOVES' THEN use.passage WHEN 'ANCHORED_AT' THEN 3 ELSE 1 END,
    coalesce(use.offset, use.node),
    segment.first
  ]) AS uses
}
CALL (operations) {
  UNWIND range(0, size(operations) - 1) AS n
  WITH n, operations[n] AS operation
  MATCH (operation)<-[f:HAS_FEATURE]-(holder)
  RETURN collect([f.since, f.until, holder.first, n, f.position, f.name, f.value]) AS features
}
CALL (s) {
  MATCH (s)-[:HAS_MARKUP]->(m)
  RETURN collect([
    m.json,
    [(m)-[r:COVERS|STANDS_BEFORE]->(segment) | [r.since, r.until, type(r) <> 'COVERS', segment.first]]
  ]) AS markup
}
CALL (s) {
  CALL (s) {
    MATCH (s)-[:HAS_MARKUP]->()-[:MENTIONS]->(e) RETURN e
    UNION
    MATCH (s)-[:HAS_MARKUP]->(m) WHERE m:Note
    MATCH (m)-[:HAS_ANNOTATION]->()-[:HAS_INNER_MARKUP]->()-[:MENTIONS]->(e) RETURN e
  }
  RETURN collect(e {.id, .kind, .name, .description, .links, .implied}) AS entities
}
RETURN s.id AS id, token, revision, s.granularity AS granularity,
       s.title AS title, s.description AS description, s.extra AS extra, s.metadata AS metadata,
       s.images AS images,
       [(w)-[part:HAS_PART]->(s) | [w.about, part.position, part.label]] AS places, entities,
       [segment IN base[1..] | [segment.first, segment.text]] AS base,
       [segment IN added | [segment.first, segment.text]] AS added,
       versions, links, uses, features, markup, s.markup_scheme AS markup_scheme,
       head([(s)-[:HAS_SOURCE]->(source) | properties(source)]) AS source
