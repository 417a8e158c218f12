// The pieces of one version: the tag $name, else the first with that stage, by default the latest.
// No other way to match the path is linear and safe on long texts; see docs/graph.md.
MATCH (start)<-[:STARTS_AT]-(s:Snapshot {id: $id})-[:ENDS_AT]->(end)
WITH s, start, end, s.revision AS revision
CALL (s) {
  WITH coalesce($name, s.latest) AS tag
  MATCH (s)-[:HAS_VERSION]->(v)
  WHERE v.tag = tag
  RETURN v
  UNION ALL
  MATCH (s)-[:HAS_VERSION]->(v)
  WHERE v.stage = $name
  RETURN v ORDER BY v.layer LIMIT 1
}
WITH start, end, revision, v.tag AS tag, v.layer AS layer, v.length AS length LIMIT 1
MATCH path = shortestPath((start)-[:NEXT*]->(end))
WHERE all(link IN relationships(path) WHERE link.since <= layer < link.until)
WITH tag, length, revision, nodes(path)[1..-1] AS segments
RETURN tag, length, revision, [segment IN segments | segment.text] AS pieces,
       CASE WHEN $ids THEN [segment IN segments | segment.first] END AS firsts
