// Deletes a locked corpus that has no snapshot, with its works and its register.
MATCH (c:Corpus {id: $corpus})
FOREACH (node IN [(c)-[:HAS_WORK|HAS_ENTITY]->(owned) | owned] + c | DETACH DELETE node)
