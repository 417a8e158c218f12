MATCH (c:Corpus {id: $corpus})
UNWIND $entities AS given
MERGE (e:Entity {key: given.key})
WITH c, e, given, e.id IS NULL AS is_new
SET e = given
WITH c, e WHERE is_new
CREATE (c)-[:HAS_ENTITY]->(e)
