// Locks snapshots as lock.cypher does, and gives them a new token but no new revision.
UNWIND $ids AS id
MATCH (s:Snapshot {id: id})
SET s.locked = true
WITH s
REMOVE s.locked
WITH s WHERE size(s.writes) > 0
SET s.writes = (s.writes + $token)[-128..]
