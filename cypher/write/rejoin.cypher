// Puts a snapshot into its corpus again, if that relationship was deleted.
MATCH (s:Snapshot {id: $id})
WHERE NOT EXISTS { (:Corpus {id: $corpus})-[:HAS_SNAPSHOT]->(s) }
MERGE (c:Corpus {id: $corpus})
CREATE (c)-[:HAS_SNAPSHOT]->(s)
