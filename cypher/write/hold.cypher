// Keeps writers out while a reader that they kept disturbing has its turn. Changes nothing.
// It queues in the same way as lock.cypher.
UNWIND $ids AS id
MATCH (s:Snapshot {id: id})
SET s.locked = true
WITH s
REMOVE s.locked
