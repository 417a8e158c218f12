// Which words were most often put in place of which?
// Parameters:
//   $corpus (text, optional) the corpus to look in; null for all
//   $hand (text, optional) only the revisions of this hand; null for all
//   $limit (number, default 25) how many rows at most
//   $work (text, optional) only the parts of the work with this ID; null for all
//   $author (text, optional) only texts whose author has this in their name, in any case; null for all
//   $from_year (number, optional) only texts of this year or later; null for all
//   $to_year (number, optional) only texts of this year or earlier; null for all
// Returns: before, after, times; whole words, even where only a letter changed
// Cost:    linear in the corpus's operations; no chain is walked
MATCH (c:Corpus)
WHERE $corpus IS NULL OR c.id = $corpus
WITH DISTINCT c // Keeps the planner from starting at all snapshots.
MATCH (c)-[:HAS_SNAPSHOT]->(s)
WHERE ($work IS NULL OR EXISTS { (s)<-[:HAS_PART]-(whole) WHERE whole.id = $work })
  AND ($author IS NULL OR toLower(normalize(s.author)) CONTAINS toLower(normalize($author)))
  AND ($from_year IS NULL OR s.year >= $from_year) AND ($to_year IS NULL OR s.year <= $to_year)
WITH DISTINCT s // Narrows the snapshots before it reads further.
MATCH (s)-[:HAS_VERSION]->(v)<-[:PRODUCES]-(op)
WHERE op.kind = 'replace' AND op.words_before <> op.words_after
  AND ($hand IS NULL OR op.hand = $hand)
RETURN op.words_before AS before, op.words_after AS after, count(*) AS times
ORDER BY times DESC, before, after
LIMIT $limit
