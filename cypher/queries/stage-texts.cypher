// What is the text of one stage in every snapshot that has it?
// Parameters:
//   $stage (text) the stage's name, as in final
//   $corpus (text, optional) the corpus to look in; null for all
//   $work (text, optional) only the parts of the work with this ID; null for all
//   $author (text, optional) only texts whose author has this in their name, in any case; null for all
//   $from_year (number, optional) only texts of this year or later; null for all
//   $to_year (number, optional) only texts of this year or earlier; null for all
// Returns: snapshot, version, text; one row per snapshot
// Cost:    one path per snapshot
MATCH (c:Corpus)
WHERE $corpus IS NULL OR c.id = $corpus
WITH DISTINCT c // Keeps the planner from starting at all snapshots.
MATCH (c)-[:HAS_SNAPSHOT]->(s)
WHERE ($work IS NULL OR EXISTS { (s)<-[:HAS_PART]-(whole) WHERE whole.id = $work })
  AND ($author IS NULL OR toLower(normalize(s.author)) CONTAINS toLower(normalize($author)))
  AND ($from_year IS NULL OR s.year >= $from_year) AND ($to_year IS NULL OR s.year <= $to_year)
WITH DISTINCT s // Narrows the snapshots before it reads further.
MATCH (s)-[:HAS_VERSION]->(v {stage: $stage})
WITH s, v ORDER BY v.layer
WITH s, head(collect(v)) AS v
MATCH (start)<-[:STARTS_AT]-(s)-[:ENDS_AT]->(end)
MATCH path = shortestPath((start)-[:NEXT*]->(end))
WHERE all(link IN relationships(path) WHERE link.since <= v.layer < link.until)
WITH s, v, [segment IN nodes(path)[1..-1] | segment.text] AS pieces
// Joins ten at a time, in rounds. A single reduce would copy the text once for each piece.
WITH s, v, reduce(parts = pieces, round IN range(0, toInteger(log10(size(pieces) + 1))) |
  [i IN range(0, size(parts), 10) | reduce(text = '', part IN parts[i..i + 10] | text + part)]
)[0] AS text
RETURN s.id AS snapshot, v.tag AS version, text
ORDER BY snapshot
