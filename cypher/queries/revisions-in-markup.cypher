// Which revisions removed, added or moved text inside a given markup?
// Parameters:
//   $markup (text) the markup's name, as in l or persName
//   $corpus (text, optional) the corpus to look in; null for all
//   $hand (text, optional) only the revisions of this hand; null for all
//   $work (text, optional) only the parts of the work with this ID; null for all
//   $author (text, optional) only texts whose author has this in their name, in any case; null for all
//   $from_year (number, optional) only texts of this year or later; null for all
//   $to_year (number, optional) only texts of this year or earlier; null for all
// Returns: snapshot, number (the markup's), version, kind, hand, wholly (false if it
//          also touched text outside), removed, added, hand_name; one row per markup and operation
// Cost:    linear in the corpus's markup and operations; no chain is walked
MATCH (c:Corpus)
WHERE $corpus IS NULL OR c.id = $corpus
WITH DISTINCT c // Keeps the planner from starting at all snapshots.
MATCH (c)-[:HAS_SNAPSHOT]->(s)
WHERE ($work IS NULL OR EXISTS { (s)<-[:HAS_PART]-(whole) WHERE whole.id = $work })
  AND ($author IS NULL OR toLower(normalize(s.author)) CONTAINS toLower(normalize($author)))
  AND ($from_year IS NULL OR s.year >= $from_year) AND ($to_year IS NULL OR s.year <= $to_year)
WITH DISTINCT s // Narrows the snapshots before it reads further.
MATCH (s)-[:HAS_MARKUP]->(m {name: $markup})
CALL (m) {
  MATCH (m)-[covers:COVERS]->()<-[use:REMOVES|ADDS|MOVES]-(op)
  WHERE $hand IS NULL OR op.hand = $hand
  MATCH (input)-[:INPUT_OF]->(op)-[:PRODUCES]->(v)
  // Removed text has the markup just before the operation, added text just after, moved text both.
  UNWIND CASE type(use) WHEN 'REMOVES' THEN [input] WHEN 'ADDS' THEN [v] ELSE [input, v] END AS side
  WITH op, v, covers, side WHERE covers.since <= side.layer < covers.until
  WITH op, v, count(*) AS inside
  RETURN op, v, inside = COUNT { (op)-[:REMOVES]->() } + COUNT { (op)-[:ADDS]->() }
                         + 2 * COUNT { (op)-[:MOVES]->() } AS wholly
}
RETURN s.id AS snapshot, m.number AS number, v.tag AS version, op.kind AS kind, op.hand AS hand,
       wholly, op.removed AS removed, op.added AS added,
       coalesce([i IN range(0, size(coalesce(s.hands, []))) WHERE s.hands[i] = op.hand | s.hand_names[i]][0], op.hand) AS hand_name
ORDER BY snapshot, number, v.layer
