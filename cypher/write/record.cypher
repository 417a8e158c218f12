// Adds the entry of the history for the revision that each snapshot has now.
UNWIND $entries AS entry
MATCH (s:Snapshot {id: entry.id})
CREATE (s)-[:HAS_REVISION]->(:Revision {
  revision: s.revision, action: $action, author: $author, created: datetime({timezone: 'Z'}),
  summary: entry.summary, operations: s.operations, back: entry.back
})
