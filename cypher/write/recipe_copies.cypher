// Gives the snapshots a whole copy of their recipes, in place of any that they have.
UNWIND $copies AS row
MATCH (s:Snapshot {id: row[0]})
FOREACH (old IN [(s)-[:HAS_RECIPE_COPY]->(part) | part] | DETACH DELETE old)
CREATE (s)-[:HAS_RECIPE_COPY]->(:RecipeCopy {revision: s.revision, content: row[1]})
