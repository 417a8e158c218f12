// Which words were most often put in place of which?
// Parameters:
//   $corpus (text, optional) the corpus to look in; null for all
//   $hand (text, optional) only the revisions of this hand; null for all
//   $limit (number, default 25) how many rows at most
// Returns: before, after, times; whole words, even where only a letter changed
// Cost:    linear in the corpus's operations; no chain is walked
MATCH (c:Corpus)
WHERE $corpus IS NULL OR c.id = $corpus
WITH DISTINCT c // Keeps the planner from starting at all snapshots.
MATCH (c)-[:HAS_SNAPSHOT]->(s)-[:HAS_VERSION]->(v)<-[:PRODUCES]-(op)
WHERE op.kind = 'replace' AND op.words_before <> op.words_after
  AND ($hand IS NULL OR op.hand = $hand)
RETURN op.words_before AS before, op.words_after AS after, count(*) AS times
ORDER BY times DESC, before, after
LIMIT $limit
