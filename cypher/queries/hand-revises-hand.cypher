// Which hand revises which?
// Parameters:
//   $corpus (text, optional) the corpus to look in; null for all
// Returns: hand, revised (base text or added text), written_by (the hand that added it), revisions
//          that removed or moved such text, and its characters; a revision may count in several rows
// Cost:    linear in the corpus's operations; no chain is walked
MATCH (c:Corpus)
WHERE $corpus IS NULL OR c.id = $corpus
WITH DISTINCT c // Keeps the planner from starting at all snapshots.
MATCH (c)-[:HAS_SNAPSHOT]->(s)
CALL (s) { // Grouping the whole corpus at once would hold it in memory.
  MATCH (s)-[:HAS_VERSION]->()<-[:PRODUCES]-(op)-[:REMOVES|MOVES]->(segment)
  WITH op, segment, head([(segment)<-[:ADDS]-(adder) | adder]) AS adder
  RETURN op.hand AS hand, CASE WHEN adder IS NULL THEN 'base text' ELSE 'added text' END AS revised,
         adder.hand AS written_by, count(DISTINCT op) AS operations, sum(size(segment.text)) AS size
}
RETURN hand, revised, written_by, sum(operations) AS revisions, sum(size) AS characters
ORDER BY revisions DESC, hand, revised, written_by
