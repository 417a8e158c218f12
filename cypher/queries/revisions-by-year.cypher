// How much was revised in the texts of each year?
// Parameters:
//   $corpus (text, optional) the corpus to look in; null for all
//   $hand (text, optional) only the revisions of this hand; null for all
//   $work (text, optional) only the parts of the work with this ID; null for all
//   $author (text, optional) only texts whose author has this in their name, in any case; null for all
//   $from_year (number, optional) only texts of this year or later; null for all
//   $to_year (number, optional) only texts of this year or earlier; null for all
// Returns: year (null where none is known), snapshots (revised or not), revisions, and the characters
//          removed and added
// Cost:    linear in the corpus's operations; no chain is walked
MATCH (c:Corpus)
WHERE $corpus IS NULL OR c.id = $corpus
WITH DISTINCT c // Keeps the planner from starting at all snapshots.
MATCH (c)-[:HAS_SNAPSHOT]->(s)
WHERE ($work IS NULL OR EXISTS { (s)<-[:HAS_PART]-(whole) WHERE whole.id = $work })
  AND ($author IS NULL OR toLower(normalize(s.author)) CONTAINS toLower(normalize($author)))
  AND ($from_year IS NULL OR s.year >= $from_year) AND ($to_year IS NULL OR s.year <= $to_year)
CALL (s) {
  MATCH (s)-[:HAS_VERSION]->(v)<-[:PRODUCES]-(op)
  WHERE op.kind <> 'annotate' AND ($hand IS NULL OR op.hand = $hand)
  RETURN count(*) AS revisions, sum(size(op.removed)) AS removed, sum(size(op.added)) AS added
}
RETURN s.year AS year, count(*) AS snapshots, sum(revisions) AS revisions,
       sum(removed) AS removed, sum(added) AS added
ORDER BY year
