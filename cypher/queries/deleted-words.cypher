// Which words were deleted most often?
// Parameters:
//   $corpus (text, optional) the corpus to look in; null for all
//   $hand (text, optional) only the revisions of this hand; null for all
//   $limit (number, default 25) how many rows at most
//   $work (text, optional) only the parts of the work with this ID; null for all
//   $author (text, optional) only texts whose author has this in their name, in any case; null for all
//   $from_year (number, optional) only texts of this year or later; null for all
//   $to_year (number, optional) only texts of this year or earlier; null for all
// Returns: word (in lower case), times; a word that an operation has on both sides does not count
// Cost:    linear in the corpus's revised words; no chain is walked
MATCH (c:Corpus)
WHERE $corpus IS NULL OR c.id = $corpus
WITH DISTINCT c // Keeps the planner from starting at all snapshots.
MATCH (c)-[:HAS_SNAPSHOT]->(s)
WHERE ($work IS NULL OR EXISTS { (s)<-[:HAS_PART]-(whole) WHERE whole.id = $work })
  AND ($author IS NULL OR toLower(normalize(s.author)) CONTAINS toLower(normalize($author)))
  AND ($from_year IS NULL OR s.year >= $from_year) AND ($to_year IS NULL OR s.year <= $to_year)
CALL (s) { // Grouping the whole corpus at once would hold it in memory.
  MATCH (s)-[:HAS_VERSION]->(v)<-[:PRODUCES]-(op)
  WHERE op.kind IN ['replace', 'delete', 'add-before', 'add-after']
    AND ($hand IS NULL OR op.hand = $hand)
  UNWIND [[1, op.words_before], [-1, op.words_after]] AS side
  UNWIND split(toLower(side[1]), ' ') AS word
  WITH op, word, sum(side[0]) AS balance
  WHERE balance > 0
  RETURN word, balance
}
RETURN word, sum(balance) AS times
ORDER BY times DESC, word
LIMIT $limit
