// Locks a corpus, and gives a row if it has no snapshot.
MATCH (c:Corpus {id: $corpus})
SET c.id = c.id  // The lock: a load into this corpus finishes first, or finds it gone.
WITH c
WHERE NOT EXISTS { (c)-[:HAS_SNAPSHOT]->() }
RETURN c.id
