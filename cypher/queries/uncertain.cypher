// Which operations are uncertain, and on whose authority do they rest?
// Parameters:
//   $corpus (text, optional) the corpus to look in; null for all
//   $rank (number, default 2) the lowest rank to list; 1 is the most certain
//   $source (text, optional) only operations with the source of this ID; null for all
// Returns: rank, sources, snapshot, version, kind, hand, removed, added; the least certain first
// Cost:    linear in the corpus's operations; no chain is walked
MATCH (c:Corpus)
WHERE $corpus IS NULL OR c.id = $corpus
WITH DISTINCT c // Keeps the planner from starting at all snapshots.
MATCH (c)-[:HAS_SNAPSHOT]->(s)-[:HAS_VERSION]->(v)<-[:PRODUCES]-(op)
WHERE op.rank >= $rank AND ($source IS NULL OR $source IN op.sources)
RETURN op.rank AS rank, coalesce(op.sources, []) AS sources, s.id AS snapshot, v.tag AS version,
       op.kind AS kind, op.hand AS hand, op.removed AS removed, op.added AS added
ORDER BY rank DESC, sources, snapshot, v.layer
