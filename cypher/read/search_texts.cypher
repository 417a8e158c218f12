// For each candidate: the pieces of its base, stages and latest version if $versions, and those of
// the given operations (or of all, for null) that fit $hand and $kinds, each with the text around
// what it removed, moved or added, in the version that has that.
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
  MATCH (input)-[:INPUT_OF]->(operation)-[:PRODUCES]->(v)
  // The element ID of an operation that was removed meanwhile may be another snapshot's by now.
  WHERE s IN [(v)<-[:HAS_VERSION]-(owner) | owner]
    AND operation.kind <> 'annotate'
    AND ($hand IS NULL OR operation.hand = $hand)
    AND ($kinds IS NULL OR operation.kind IN $kinds)
  CALL (input, operation, v) {
    MATCH (operation)-[use:REMOVES|MOVES|ADDS]->(segment)
    WHERE coalesce(use.passage, 1) = 1
    WITH use, segment ORDER BY use.offset
    WITH type(use) = 'ADDS' AS is_new, collect(segment) AS segments
    WITH is_new, CASE WHEN is_new THEN v.layer ELSE input.layer END AS layer,
         segments[0] AS first, segments[-1] AS last
    CALL (first, layer) {
      MATCH path = (first)<-[link:NEXT WHERE link.since <= layer < link.until]-{1,8}()
      RETURN [n IN reverse(nodes(path)[1..]) | right(n.text, $context)] AS before
      ORDER BY size(before) DESC LIMIT 1
    }
    CALL (last, layer) {
      MATCH path = (last)-[link:NEXT WHERE link.since <= layer < link.until]->{1,8}()
      RETURN [n IN nodes(path)[1..] | left(n.text, $context)] AS after
      ORDER BY size(after) DESC LIMIT 1
    }
    RETURN collect([is_new, before, after]) AS surroundings
  }
  WITH v, operation, surroundings ORDER BY v.layer
  RETURN collect([v.tag, v.stage, properties(operation), surroundings]) AS revisions
}
RETURN candidate.id AS id, versions, revisions, s.work AS work, s.label AS label,
       s.hands AS hands, s.hand_names AS hand_names
ORDER BY id
