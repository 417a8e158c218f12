// Stores a work without its HAS_PART relationships, or with null for $properties deletes it.
MATCH (c:Corpus {id: $corpus})
MERGE (w:Work {id: $id})
MERGE (c)-[:HAS_WORK]->(w)
SET w = coalesce($properties, {})
WITH w WHERE $properties IS NULL
DETACH DELETE w
