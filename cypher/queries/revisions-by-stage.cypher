// How many revisions led to each stage, since the stage that it descends from?
// Parameters:
//   $corpus (text, optional) the corpus to look in; null for all
//   $work (text, optional) only the parts of the work with this ID; null for all
//   $author (text, optional) only texts whose author has this in their name, in any case; null for all
//   $from_year (number, optional) only texts of this year or later; null for all
//   $to_year (number, optional) only texts of this year or earlier; null for all
// Returns: stage, snapshots (that have it), revisions
// Cost:    one path through the version tree per stage
MATCH (c:Corpus)
WHERE $corpus IS NULL OR c.id = $corpus
WITH DISTINCT c // Keeps the planner from starting at all snapshots.
MATCH (c)-[:HAS_SNAPSHOT]->(s)
WHERE ($work IS NULL OR EXISTS { (s)<-[:HAS_PART]-(whole) WHERE whole.id = $work })
  AND ($author IS NULL OR toLower(normalize(s.author)) CONTAINS toLower(normalize($author)))
  AND ($from_year IS NULL OR s.year >= $from_year) AND ($to_year IS NULL OR s.year <= $to_year)
CALL (s) { // Grouping the whole corpus at once would hold it in memory.
  MATCH (s)-[:HAS_VERSION]->(v)
  WHERE v.stage IS NOT NULL
  WITH v ORDER BY v.layer
  WITH v.stage AS stage, head(collect(v)) AS first
  RETURN collect(first) AS stages
}
MATCH (s)-[:HAS_VERSION]->(base {layer: 0})
UNWIND stages AS v
MATCH path = shortestPath((v)<-[:PRODUCES|INPUT_OF*]-(base))
WITH v, reduce(
  tally = {revisions: 0, done: false}, node IN nodes(path)[1..] |
  CASE
    WHEN tally.done OR node IN stages THEN {revisions: tally.revisions, done: true}
    WHEN node.kind <> 'annotate' THEN {revisions: tally.revisions + 1, done: false}
    ELSE tally
  END
) AS tally
RETURN v.stage AS stage, count(*) AS snapshots, sum(tally.revisions) AS revisions
ORDER BY revisions DESC, stage
