// Opens a change: takes the snapshot's lock until the transaction ends, and raises the revision.
// `writes` holds the tokens of the last changes, by which a retry knows that it has been done.
UNWIND $ids AS id
MATCH (s:Snapshot {id: id})
// Writers must queue at a SET that reads nothing. One that reads its own node waits holding a
// second lock, which the writer ahead needs to create relationships: they would deadlock.
SET s.locked = true
WITH s
REMOVE s.locked
WITH s
SET s.revision = s.revision + 1
WITH s, s.writes AS writes
SET s.writes = (writes + $token)[-$window..]
RETURN s.id AS id, elementId(s) AS element, s.revision AS revision, writes
