// Gives snapshots that have come back, from the trash or a backup, what read/belongings.cypher took.
UNWIND $snapshots AS given
MATCH (s:Snapshot {id: given.id})
CALL (s, given) {
  UNWIND given.history AS r
  CREATE (s)-[:HAS_REVISION]->(:Revision {
    revision: r.revision, action: r.action, author: r.author, created: datetime(r.created),
    summary: r.summary, operations: r.operations, back: r.back
  })
}
