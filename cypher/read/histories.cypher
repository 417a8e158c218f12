// The snapshots' whole histories, for a backup.
UNWIND $ids AS id
MATCH (s:Snapshot {id: id})
RETURN id, last(s.writes) AS token, COLLECT {
  MATCH (s)-[:HAS_REVISION]->(r)
  RETURN r {.revision, .action, .author, created: toString(r.created), .summary, .operations, .back} ORDER BY r.revision
} AS history
