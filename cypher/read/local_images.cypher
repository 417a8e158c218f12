// The hashes of the local images of each snapshot that has any, in one corpus or in all.
MATCH (c:Corpus)
WHERE $corpus IS NULL OR c.id = $corpus
MATCH (c)-[:HAS_SNAPSHOT]->(s)-[:HAS_IMAGE]->(image)
WHERE image.sha256 IS :: STRING NOT NULL
RETURN s.id AS id, collect(image.sha256) AS hashes
