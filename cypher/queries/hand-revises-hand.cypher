// Which hand revises which?
// Parameters:
//   $corpus (text, optional) the corpus to look in; null for all
//   $work (text, optional) only the parts of the work with this ID; null for all
//   $author (text, optional) only texts whose author has this in their name, in any case; null for all
//   $from_year (number, optional) only texts of this year or later; null for all
//   $to_year (number, optional) only texts of this year or earlier; null for all
// Returns: hand, revised (base text or added text), written_by (the hand that added it), revisions
//          that removed or moved such text, its characters, hand_name, written_by_name; a revision
//          may count in several rows
// Cost:    linear in the corpus's operations; no chain is walked
MATCH (c:Corpus)
WHERE $corpus IS NULL OR c.id = $corpus
WITH DISTINCT c // Keeps the planner from starting at all snapshots.
MATCH (c)-[:HAS_SNAPSHOT]->(s)
WHERE ($work IS NULL OR EXISTS { (s)<-[:HAS_PART]-(whole) WHERE whole.id = $work })
  AND ($author IS NULL OR toLower(normalize(s.author)) CONTAINS toLower(normalize($author)))
  AND ($from_year IS NULL OR s.year >= $from_year) AND ($to_year IS NULL OR s.year <= $to_year)
CALL (s) { // Grouping the whole corpus at once would hold it in memory.
  MATCH (s)-[:HAS_VERSION]->()<-[:PRODUCES]-(op)-[:REMOVES|MOVES]->(segment)
  WITH op, segment, head([(segment)<-[:ADDS]-(adder) | adder]) AS adder
  RETURN op.hand AS hand, CASE WHEN adder IS NULL THEN 'base text' ELSE 'added text' END AS revised,
         adder.hand AS written_by, count(DISTINCT op) AS operations, sum(size(segment.text)) AS size
}
WITH hand, revised, written_by, sum(operations) AS revisions, sum(size) AS characters,
     collect(DISTINCT [i IN range(0, size(coalesce(s.hands, []))) WHERE s.hands[i] = hand | s.hand_names[i]][0]) AS names,
     collect(DISTINCT [i IN range(0, size(coalesce(s.hands, []))) WHERE s.hands[i] = written_by | s.hand_names[i]][0]) AS writers
// Files may give one key to several people.
RETURN hand, revised, written_by, revisions, characters,
       coalesce(reduce(text = head(names), other IN tail(names) | text + '; ' + other), hand) AS hand_name,
       coalesce(reduce(text = head(writers), other IN tail(writers) | text + '; ' + other), written_by) AS written_by_name
ORDER BY revisions DESC, hand, revised, written_by
