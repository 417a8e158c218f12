// The snapshots' whole histories, for a backup.
UNWIND $ids AS id
MATCH (s:Snapshot {id: id})
RETURN id, last(s.writes) AS token, COLLECT {
  MATCH (s)-[:HAS_REVISION]->(r)
  RETURN r {.number, .action, .author, at: toString(r.at), .summary, .operations, .back} ORDER BY r.number
} AS history
