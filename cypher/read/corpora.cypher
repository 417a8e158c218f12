MATCH (c:Corpus)
RETURN c.id AS id, COUNT { (c)-[:HAS_SNAPSHOT]->() } AS snapshots
ORDER BY id
