// What a writer needs to run the recipe again and to address the stored nodes afterwards.
MATCH (start)<-[:STARTS_AT]-(s:Snapshot {id: $id})-[:ENDS_AT]->(end)
CALL (start, end) {
  MATCH path = shortestPath((start)-[:NEXT*]->(end))
  WHERE all(link IN relationships(path) WHERE link.since = 0)
  RETURN [segment IN nodes(path)[1..-1] | [segment.first, elementId(segment), segment.text]] AS base
}
CALL (s) {
  MATCH (s)-[:HAS_VERSION]->(v)
  OPTIONAL MATCH (v)<-[:PRODUCES]-(operation)
  WITH v, operation ORDER BY v.layer
  RETURN collect([
    v.length, elementId(v), elementId(operation), operation.id, operation.line, operation.base_node
  ]) AS versions
}
CALL (s) {
  MATCH (s)-[:HAS_VERSION]->()<-[:PRODUCES]-()-[:ADDS]->(segment)
  RETURN collect([segment.first, elementId(segment)]) AS added
}
CALL (s) {
  MATCH (s)-[:HAS_MARKUP]->(m)
  RETURN collect([
    m.json,
    [(m)-[r:COVERS|STANDS_BEFORE]->(segment) | [r.since, r.until, type(r) <> 'COVERS', segment.first]],
    elementId(m)
  ]) AS markup
}
RETURN [elementId(s), elementId(start), elementId(end)] AS known, s.granularity AS granularity,
       base, added, versions, markup, s.markup_scheme AS markup_scheme,
       head([(s)-[:HAS_SOURCE]->(source) | source.markups]) AS source_markups
