// The source documents in $corpus whose files had any of these names.
MATCH (:Corpus {id: $corpus})-[:HAS_SNAPSHOT]->(s)-[:HAS_SOURCE]->(source)
WHERE source.name IN $names
RETURN s.id AS id, properties(source) AS source
ORDER BY id
