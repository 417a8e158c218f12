// When did each hand revise?
// Parameters:
//   $corpus (text, optional) the corpus to look in; null for all
//   $snapshot (text, optional) only the snapshot with this ID; null for all
//   $hand (text, optional) only this hand; null for all
//   $by (text, default day) the length of a period: year, month, day, hour or minute
//   $work (text, optional) only the parts of the work with this ID; null for all
//   $author (text, optional) only texts whose author has this in their name, in any case; null for all
//   $from_year (number, optional) only texts of this year or later; null for all
//   $to_year (number, optional) only texts of this year or earlier; null for all
// Returns: period (the start of the feature `when`; null for revisions without one), hand, revisions,
//          the characters removed and added, snapshot, version (the period's last), hand_name
// Cost:    linear in the corpus's operations; no chain is walked
MATCH (c:Corpus)
WHERE ($corpus IS NULL OR c.id = $corpus) AND ($snapshot IS NULL OR c.id = split($snapshot, '/')[0])
WITH DISTINCT c // Keeps the planner from starting at all snapshots.
MATCH (c)-[:HAS_SNAPSHOT]->(s)
WHERE ($work IS NULL OR EXISTS { (s)<-[:HAS_PART]-(whole) WHERE whole.id = $work })
  AND ($author IS NULL OR toLower(normalize(s.author)) CONTAINS toLower(normalize($author)))
  AND ($from_year IS NULL OR s.year >= $from_year) AND ($to_year IS NULL OR s.year <= $to_year)
  AND ($snapshot IS NULL OR s.id = $snapshot)
WITH DISTINCT s // Narrows the snapshots before it reads further.
CALL (s) {
  MATCH (s)-[:HAS_VERSION]->(v)<-[:PRODUCES]-(op)
  WHERE op.kind <> 'annotate' AND ($hand IS NULL OR op.hand = $hand)
  WITH v, op, head([(op)<-[f:HAS_FEATURE]-() WHERE f.name = 'when' | f.value]) AS time
  ORDER BY v.layer
  RETURN left(time, {year: 4, month: 7, day: 10, hour: 13, minute: 16}[$by]) AS period,
         op.hand AS hand, count(*) AS revisions, sum(size(op.removed)) AS removed,
         sum(size(op.added)) AS added, last(collect(v)) AS latest
}
RETURN period, hand, revisions, removed, added, s.id AS snapshot, latest.tag AS version,
       coalesce([i IN range(0, size(coalesce(s.hands, []))) WHERE s.hands[i] = hand | s.hand_names[i]][0], hand) AS hand_name
ORDER BY period, snapshot, latest.layer
