// Keeps writers out while a reader that they kept disturbing has its turn. Changes nothing.
UNWIND $ids AS id
MATCH (s:Snapshot {id: id})
SET s.revision = s.revision + 0
