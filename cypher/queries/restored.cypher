// Which text was removed, and later put back at the same place?
// Parameters:
//   $corpus (text, optional) the corpus to look in; null for all
//   $distance (number, default 10) how many base characters away still counts as the same place
// Returns: snapshot, text, removed_in, removed_by, restored_in, restored_by
// Cost:    linear in the corpus's operations, and one path through the version tree per candidate
MATCH (c:Corpus)
WHERE $corpus IS NULL OR c.id = $corpus
WITH DISTINCT c // Keeps the planner from starting at all snapshots.
MATCH (c)-[:HAS_SNAPSHOT]->(s)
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
       first[0] AS restored_in, first[1] AS restored_by
ORDER BY snapshot, gone.layer
