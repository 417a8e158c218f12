// Deletes all that the snapshots hold. Every segment is in the base text or was added.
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
  MATCH (s)-[:HAS_VERSION|HAS_VOCABULARY]->(owned)
  RETURN collect(owned) AS owned
}
FOREACH (node IN base + added + operations + owned | DETACH DELETE node)
