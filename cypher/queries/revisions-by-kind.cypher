// How many operations are there of each kind?
// Parameters:
//   $corpus (text, optional) the corpus to look in; null for all
//   $hand (text, optional) only the revisions of this hand; null for all
// Returns: kind, operations
// Cost:    linear in the corpus's operations; no chain is walked
MATCH (c:Corpus)
WHERE $corpus IS NULL OR c.id = $corpus
WITH DISTINCT c // Keeps the planner from starting at all snapshots.
MATCH (c)-[:HAS_SNAPSHOT]->(s)-[:HAS_VERSION]->(v)<-[:PRODUCES]-(op)
WHERE $hand IS NULL OR op.hand = $hand
RETURN op.kind AS kind, count(*) AS operations
ORDER BY operations DESC, kind
