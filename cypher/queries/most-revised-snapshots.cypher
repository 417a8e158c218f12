// Which snapshots were revised most?
// Parameters:
//   $corpus (text, optional) the corpus to look in; null for all
//   $hand (text, optional) only the revisions of this hand; null for all
//   $limit (number, default 25) how many rows at most
// Returns: snapshot, revisions, and the characters removed and added
// Cost:    linear in the corpus's operations; no chain is walked
MATCH (c:Corpus)
WHERE $corpus IS NULL OR c.id = $corpus
WITH DISTINCT c // Keeps the planner from starting at all snapshots.
MATCH (c)-[:HAS_SNAPSHOT]->(s)-[:HAS_VERSION]->(v)<-[:PRODUCES]-(op)
WHERE op.kind <> 'annotate' AND ($hand IS NULL OR op.hand = $hand)
RETURN s.id AS snapshot, count(*) AS revisions,
       sum(size(op.removed)) AS removed, sum(size(op.added)) AS added
ORDER BY revisions DESC, snapshot
LIMIT $limit
