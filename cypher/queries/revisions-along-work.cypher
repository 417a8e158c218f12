// How much did each hand revise in each part of a work?
// Parameters:
//   $work (text) the work's ID, as in demo/both
//   $corpus (text, optional) the work's corpus; null for the one that its ID names
//   $hand (text, optional) only the revisions of this hand; null for all
//   $author (text, optional) only texts whose author has this in their name, in any case; null for all
//   $from_year (number, optional) only texts of this year or later; null for all
//   $to_year (number, optional) only texts of this year or earlier; null for all
// Returns: position (from 0), label, snapshot, hand, revisions, the characters removed and added,
//          hand_name; one row per part and hand, in the work's order, and one with no hand and
//          0 revisions for a part that has none
// Cost:    linear in the work's operations; no chain is walked
MATCH (whole:Work {id: $work})
WHERE $corpus IS NULL OR whole.id STARTS WITH $corpus + '/'
WITH DISTINCT whole // Keeps the planner from starting at all snapshots.
MATCH (whole)-[part:HAS_PART]->(s)
WHERE ($author IS NULL OR toLower(normalize(s.author)) CONTAINS toLower(normalize($author)))
  AND ($from_year IS NULL OR s.year >= $from_year) AND ($to_year IS NULL OR s.year <= $to_year)
CALL (s) { // Grouping the whole work at once would hold it in memory.
  OPTIONAL MATCH (s)-[:HAS_VERSION]->()<-[:PRODUCES]-(op)
  WHERE op.kind <> 'annotate' AND ($hand IS NULL OR op.hand = $hand)
  RETURN op.hand AS hand, count(op) AS revisions,
         sum(size(op.removed)) AS removed, sum(size(op.added)) AS added
}
RETURN part.position AS position, part.label AS label, s.id AS snapshot, hand, revisions, removed, added,
       coalesce([i IN range(0, size(coalesce(s.hands, []))) WHERE s.hands[i] = hand | s.hand_names[i]][0], hand) AS hand_name
ORDER BY position, hand
