// Which passages of the base texts drew the most revisions?
// Parameters:
//   $corpus (text, optional) the corpus to look in; null for all
//   $width (number, default 80) the characters per passage; the base text is divided evenly
//   $limit (number, default 25) how many rows at most
//   $work (text, optional) only the parts of the work with this ID; null for all
//   $author (text, optional) only texts whose author has this in their name, in any case; null for all
//   $from_year (number, optional) only texts of this year or later; null for all
//   $to_year (number, optional) only texts of this year or earlier; null for all
// Returns: snapshot, first (the passage's first node ID), revisions, passage (as first written)
// Cost:    linear in the corpus's operations, and one path per row or blank passage passed over
MATCH (c:Corpus)
WHERE $corpus IS NULL OR c.id = $corpus
WITH DISTINCT c // Keeps the planner from starting at all snapshots.
MATCH (c)-[:HAS_SNAPSHOT]->(s)
WHERE ($work IS NULL OR EXISTS { (s)<-[:HAS_PART]-(whole) WHERE whole.id = $work })
  AND ($author IS NULL OR toLower(normalize(s.author)) CONTAINS toLower(normalize($author)))
  AND ($from_year IS NULL OR s.year >= $from_year) AND ($to_year IS NULL OR s.year <= $to_year)
CALL (s) { // Grouping the whole corpus at once would hold it in memory.
  MATCH (s)-[:HAS_VERSION]->(v)<-[:PRODUCES]-(op)
  WHERE op.kind <> 'annotate' AND $width > 0
  WITH (op.base_node - 1 + CASE op.base_node WHEN 0 THEN 1 ELSE 0 END) / $width * $width + 1 AS first
  RETURN first, count(*) AS revisions
}
WITH s, first, revisions ORDER BY revisions DESC, s.id, first
MATCH (start)<-[:STARTS_AT]-(s)-[:ENDS_AT]->(end)
MATCH path = shortestPath((start)-[:NEXT*]->(end))
WHERE all(link IN relationships(path) WHERE link.since <= 0 < link.until)
WITH s, first, revisions,
     [g IN nodes(path) WHERE g.first < first + $width AND g.first + size(g.text) > first] AS segments
WITH s, first, revisions, [g IN segments | g.text] AS pieces,
     CASE WHEN segments[0].first < first THEN first - segments[0].first ELSE 0 END AS offset
// Joins ten at a time, in rounds. A single reduce would copy the text once for each piece.
WITH s, first, revisions, left(substring(reduce(parts = pieces, round IN range(0, toInteger(log10(size(pieces) + 1))) |
  [i IN range(0, size(parts), 10) | reduce(text = '', part IN parts[i..i + 10] | text + part)]
)[0], offset), $width) AS passage
// A page that is all additions has no passage to show.
WHERE trim(passage) <> ''
RETURN s.id AS snapshot, first, revisions, passage
LIMIT $limit
