// Which revisions removed, added or moved text inside a given markup?
// Parameters:
//   $markup (text) the markup's name, as in l or persName
//   $corpus (text, optional) the corpus to look in; null for all
//   $hand (text, optional) only the revisions of this hand; null for all
// Returns: snapshot, number (the markup's), version, kind, hand, wholly (false if it
//          also touched text outside), removed, added; one row per markup and operation
// Cost:    linear in the corpus's markup and operations; no chain is walked
MATCH (c:Corpus)
WHERE $corpus IS NULL OR c.id = $corpus
WITH DISTINCT c // Keeps the planner from starting at all snapshots.
MATCH (c)-[:HAS_SNAPSHOT]->(s)-[:HAS_MARKUP]->(m {name: $markup})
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
       wholly, op.removed AS removed, op.added AS added
ORDER BY snapshot, number, v.layer
