// Which operations are uncertain, and on whose authority do they rest?
// Parameters:
//   $corpus (text, optional) the corpus to look in; null for all
//   $rank (number, default 2) the lowest rank to list; 1 is the most certain
//   $source (text, optional) only operations with the source of this ID; null for all
//   $work (text, optional) only the parts of the work with this ID; null for all
//   $author (text, optional) only texts whose author has this in their name, in any case; null for all
//   $from_year (number, optional) only texts of this year or later; null for all
//   $to_year (number, optional) only texts of this year or earlier; null for all
// Returns: rank, sources, snapshot, version, kind, hand, removed, added, hand_name; the least
//          certain first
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
WHERE op.rank >= $rank AND ($source IS NULL OR $source IN op.sources)
RETURN op.rank AS rank, coalesce(op.sources, []) AS sources, s.id AS snapshot, v.tag AS version,
       op.kind AS kind, op.hand AS hand, op.removed AS removed, op.added AS added,
       coalesce([i IN range(0, size(coalesce(s.hands, []))) WHERE s.hands[i] = op.hand | s.hand_names[i]][0], op.hand) AS hand_name
ORDER BY rank DESC, sources, snapshot, v.layer
