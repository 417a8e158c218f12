// Each snapshot's newest file. A resumed job makes another for one that has changed.
MATCH (:Job {id: $id})-[:HAS_FILE]->(f)
WITH f ORDER BY f.made
WITH f.snapshot AS snapshot, last(collect(f)) AS f
RETURN snapshot, f.token AS token, elementId(f) AS element
ORDER BY snapshot
