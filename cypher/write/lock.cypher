// Opens a change: raising the revision takes the snapshot's lock until the transaction ends.
// `writes` holds the tokens of the last changes, by which a retry knows that it has been done.
UNWIND $ids AS id
MATCH (s:Snapshot {id: id})
SET s.revision = s.revision + 1
WITH s, s.writes AS writes
SET s.writes = (writes + $token)[-$window..]
RETURN s.id AS id, elementId(s) AS element, s.revision AS revision, writes
