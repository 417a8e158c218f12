// Removes some files of the job $id, or the job itself once it has none. Repeat while it returns a row.
MATCH (j:Job {id: $id})
SET j.runner = ''
WITH j, COLLECT { MATCH (j)-[:HAS_FILE]->(f) RETURN f LIMIT 500 } AS files
FOREACH (node IN CASE WHEN files = [] THEN [j] ELSE files END | DETACH DELETE node)
RETURN 1
