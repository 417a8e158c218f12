// Deletes all that the snapshots hold but their history. Every segment is in the base text or was added.
// No row for a snapshot whose base text is cut off: sweep.cypher clears that.
UNWIND $ids AS id
MATCH (start)<-[:STARTS_AT]-(s:Snapshot {id: id})-[:ENDS_AT]->(end)
CALL (start, end) {
  MATCH path = shortestPath((start)-[:NEXT*]->(end))
  WHERE all(link IN relationships(path) WHERE link.since = 0)
  RETURN nodes(path) AS base
}
CALL (s) {
  MATCH (s)-[:HAS_VERSION]->()<-[:PRODUCES]-(operation)
  RETURN collect(operation) AS operations
}
CALL (operations) {
  UNWIND operations AS operation
  MATCH (operation)-[:ADDS]->(segment)
  RETURN collect(segment) AS added
}
CALL (s) {
  MATCH (s)-[:HAS_VERSION|HAS_VOCABULARY|HAS_LAYER|HAS_NAMESPACE|HAS_SOURCE|HAS_RECIPE_COPY|HAS_IMAGE]->(owned)
  RETURN collect(owned) AS owned
}
CALL (s) {
  MATCH (s)-[:HAS_MARKUP]->()-[:HAS_ANNOTATION|HAS_INNER_MARKUP*0..]->(node)
  RETURN collect(node) AS markup
}
REMOVE s.markup_scheme
FOREACH (node IN base + added + operations + owned + markup | DETACH DELETE node)
RETURN DISTINCT id
