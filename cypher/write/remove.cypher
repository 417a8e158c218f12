// Deletes cleared snapshots with their history.
UNWIND $ids AS id
MATCH (s:Snapshot {id: id})
CALL (s) {
  MATCH (s)-[:HAS_REVISION]->(revision)
  DETACH DELETE revision
}
DETACH DELETE s
