// What goes with a snapshot into the trash and into a backup, besides its recipe. Whatever must
// keep its place when the snapshot comes back gets a key here, and write/belongings.cypher puts it
// back. The values must fit into JSON, and what was stored earlier lacks a new key.
UNWIND $ids AS id
MATCH (s:Snapshot {id: id})
RETURN id, last(s.writes) AS token, {
  history: COLLECT {
    MATCH (s)-[:HAS_REVISION]->(r)
    RETURN r {.revision, .action, .author, created: toString(r.created), .summary, .operations, .back} ORDER BY r.revision
  }
} AS belongings
