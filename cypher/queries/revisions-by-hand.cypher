// How much did each hand revise?
// Parameters:
//   $corpus (text, optional) the corpus to look in; null for all
// Returns: hand (null where none is named), revisions, and the characters removed and added
// Cost:    linear in the corpus's operations; no chain is walked
MATCH (c:Corpus)
WHERE $corpus IS NULL OR c.id = $corpus
WITH DISTINCT c // Keeps the planner from starting at all snapshots.
MATCH (c)-[:HAS_SNAPSHOT]->(s)-[:HAS_VERSION]->(v)<-[:PRODUCES]-(op)
WHERE op.kind <> 'annotate'
RETURN op.hand AS hand, count(*) AS revisions,
       sum(size(op.removed)) AS removed, sum(size(op.added)) AS added
ORDER BY revisions DESC, hand
