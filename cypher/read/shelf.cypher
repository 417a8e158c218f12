// The IDs of a corpus's works, and its whole register.
MATCH (c:Corpus {id: $corpus})
RETURN COLLECT { MATCH (c)-[:HAS_WORK]->(w) RETURN w.id ORDER BY w.id } AS works,
       COLLECT { MATCH (c)-[:HAS_ENTITY]->(e) RETURN properties(e) ORDER BY e.id } AS entities
