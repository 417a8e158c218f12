// Deletes cleared snapshots with their history, and then their corpus if nothing is left in it.
UNWIND $ids AS id
MATCH (c:Corpus)-[:HAS_SNAPSHOT]->(s:Snapshot {id: id})
CALL (s) {
  MATCH (s)-[:HAS_REVISION]->(revision)
  DETACH DELETE revision
}
DETACH DELETE s
WITH DISTINCT c
SET c.id = c.id  // The lock: a load into this corpus finishes first, or finds it gone.
WITH c
WHERE NOT EXISTS { (c)-[:HAS_SNAPSHOT]->() }
DETACH DELETE c
