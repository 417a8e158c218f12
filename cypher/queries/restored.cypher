// Which text was removed, and later put back at the same place?
// Parameters:
//   $corpus (text, optional) the corpus to look in; null for all
//   $distance (number, default 10) how many base characters away still counts as the same place
//   $work (text, optional) only the parts of the work with this ID; null for all
//   $author (text, optional) only texts whose author has this in their name, in any case; null for all
//   $from_year (number, optional) only texts of this year or later; null for all
//   $to_year (number, optional) only texts of this year or earlier; null for all
// Returns: snapshot, text, removed_in, removed_by, restored_in, restored_by, removed_by_name,
//          restored_by_name
// Cost:    linear in the corpus's operations, and one path through the version tree per candidate
MATCH (c:Corpus)
WHERE $corpus IS NULL OR c.id = $corpus
WITH DISTINCT c // Keeps the planner from starting at all snapshots.
MATCH (c)-[:HAS_SNAPSHOT]->(s)
WHERE ($work IS NULL OR EXISTS { (s)<-[:HAS_PART]-(whole) WHERE whole.id = $work })
  AND ($author IS NULL OR toLower(normalize(s.author)) CONTAINS toLower(normalize($author)))
  AND ($from_year IS NULL OR s.year >= $from_year) AND ($to_year IS NULL OR s.year <= $to_year)
CALL (s) { // Grouping the whole corpus at once would hold it in memory.
  MATCH (s)-[:HAS_VERSION]->(v)<-[:PRODUCES]-(op)
  UNWIND [[true, trim(op.removed)], [false, trim(op.added)]] AS side
  WITH side[1] AS text, side[0] AS removes, {op: op, v: v} AS event
  WHERE text <> ''
  WITH text, collect(CASE WHEN removes THEN event END) AS removals,
       collect(CASE WHEN NOT removes THEN event END) AS additions
  UNWIND removals AS removal
  UNWIND additions AS addition
  WITH text, removal.op AS remover, removal.v AS gone, addition.op AS restorer, addition.v AS back
  WHERE gone.layer < back.layer
    AND -$distance <= restorer.base_node - remover.base_node <= $distance + size(remover.removed)
  MATCH shortestPath((back)<-[:PRODUCES|INPUT_OF*]-(gone))
  WITH text, remover, gone, restorer, back ORDER BY back.layer
  WITH text, remover, gone, head(collect([back.tag, restorer.hand])) AS first
  RETURN text, remover, gone, first
}
RETURN s.id AS snapshot, text, gone.tag AS removed_in, remover.hand AS removed_by,
       first[0] AS restored_in, first[1] AS restored_by,
       coalesce([i IN range(0, size(coalesce(s.hands, []))) WHERE s.hands[i] = remover.hand | s.hand_names[i]][0], remover.hand) AS removed_by_name,
       coalesce([i IN range(0, size(coalesce(s.hands, []))) WHERE s.hands[i] = first[1] | s.hand_names[i]][0], first[1]) AS restored_by_name
ORDER BY snapshot, gone.layer
