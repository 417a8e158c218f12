// What does one version have that another has not, and what was moved between them?
// Parameters:
//   $snapshot (text) the snapshot's ID, as in demo/pen
//   $old (text) a tag or a stage
//   $new (text) a tag or a stage
// Returns: change (removed, added or moved), first (its first node ID), text; one row per segment
// Cost:    two paths through the text and two through the version tree
MATCH (start)<-[:STARTS_AT]-(s:Snapshot {id: $snapshot})-[:ENDS_AT]->(end)
MATCH (s)-[:HAS_VERSION]->(base {layer: 0})
UNWIND [0, 1] AS side
CALL (s, side) {
  WITH [$old, $new][side] AS name
  MATCH (s)-[:HAS_VERSION]->(v)
  WHERE v.tag = name OR v.stage = name
  RETURN v ORDER BY v.tag <> name, v.layer LIMIT 1
}
WITH start, end, base, collect(v) AS pair
WHERE size(pair) = 2
CALL (base, pair) {
  // An operation lies between the two if it leads to just one of them.
  UNWIND [v IN pair WHERE v <> base] AS v
  MATCH lineage = shortestPath((v)<-[:PRODUCES|INPUT_OF*]-(base))
  UNWIND nodes(lineage) AS op
  WITH op, count(*) AS sides
  WHERE sides = 1
  MATCH (op)-[:MOVES]->(segment)
  RETURN collect(DISTINCT segment) AS moved
}
CALL (start, end, pair) {
  UNWIND [0, 1] AS side
  WITH side, pair[side].layer AS layer
  MATCH path = shortestPath((start)-[:NEXT*]->(end))
  WHERE all(link IN relationships(path) WHERE link.since <= layer < link.until)
  WITH side, nodes(path) AS segments
  UNWIND range(1, size(segments) - 2) AS place
  RETURN segments[place] AS segment, collect(side) AS sides, min(place) AS place
}
WITH segment, place,
     CASE WHEN sides = [0] THEN 'removed' WHEN sides = [1] THEN 'added' WHEN segment IN moved THEN 'moved' END AS change
WHERE change IS NOT NULL
RETURN change, segment.first AS first, segment.text AS text
ORDER BY change DESC, place, first
