// Which words were deleted most often?
// Parameters:
//   $corpus (text, optional) the corpus to look in; null for all
//   $hand (text, optional) only the revisions of this hand; null for all
//   $limit (number, default 25) how many rows at most
// Returns: word (in lower case), times; a word that an operation has on both sides does not count
// Cost:    linear in the corpus's revised words; no chain is walked
MATCH (c:Corpus)
WHERE $corpus IS NULL OR c.id = $corpus
WITH DISTINCT c // Keeps the planner from starting at all snapshots.
MATCH (c)-[:HAS_SNAPSHOT]->(s)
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
