// For each candidate: the pieces of its base, stages and latest version if $versions, and those of
// the given operations (or of all, for null) that fit $hand and $kinds.
UNWIND $candidates AS candidate
MATCH (start)<-[:STARTS_AT]-(s:Snapshot {id: candidate.id})-[:ENDS_AT]->(end)
CALL (s, start, end) {
  MATCH (s)-[:HAS_VERSION]->(v)
  WHERE $versions AND (v.layer = 0 OR v.stage IS NOT NULL OR v.tag = s.latest)
  WITH v ORDER BY v.layer
  WITH v.stage AS stage, collect(v) AS carriers
  UNWIND carriers AS v
  WITH v, stage IS NOT NULL AND v = carriers[0] AS is_stage
  WHERE is_stage OR v.layer = 0 OR v.tag = s.latest
  MATCH path = shortestPath((start)-[:NEXT*]->(end))
  WHERE all(link IN relationships(path) WHERE link.since <= v.layer < link.until)
  WITH v, is_stage, path ORDER BY v.layer
  RETURN collect([
    CASE WHEN v.layer = 0 THEN 'base' WHEN is_stage THEN 'stage' ELSE 'latest' END,
    v.tag, v.stage, v.length, [segment IN nodes(path)[1..-1] | segment.text]
  ]) AS versions
}
CALL (s, candidate) {
  CALL (s, candidate) {
    UNWIND candidate.operations AS element
    MATCH (operation) WHERE elementId(operation) = element
    RETURN operation
    UNION ALL
    UNWIND CASE WHEN candidate.operations IS NULL THEN [s] ELSE [] END AS whole
    MATCH (whole)-[:HAS_VERSION]->()<-[:PRODUCES]-(operation)
    RETURN operation
  }
  MATCH (operation)-[:PRODUCES]->(v)
  WHERE operation.kind <> 'annotate'
    AND ($hand IS NULL OR operation.hand = $hand)
    AND ($kinds IS NULL OR operation.kind IN $kinds)
  WITH v, operation ORDER BY v.layer
  RETURN collect([v.tag, v.stage, properties(operation)]) AS revisions
}
RETURN s.id AS id, versions, revisions
ORDER BY id
