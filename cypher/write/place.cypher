// Gives locked snapshots their properties, and their places in works in place of those they had.
UNWIND $snapshots AS given
MATCH (s:Snapshot {id: given.id})
FOREACH (key IN [key IN keys(s) WHERE key STARTS WITH 'meta_'] | REMOVE s[key])
SET s += given.properties
WITH s, given
CALL (s) {
  MATCH (s)<-[part:HAS_PART]-()
  DELETE part
}
UNWIND given.parts AS row
MATCH (w:Work {id: row[0]})
CREATE (w)-[:HAS_PART {position: row[1], label: row[2]}]->(s)
