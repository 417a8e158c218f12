// Sets the revision numbers of locked snapshots that are coming back.
UNWIND $revisions AS row
MATCH (s:Snapshot {id: row[0]})
SET s.revision = row[1]
