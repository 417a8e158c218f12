// What is the text of one version?
// Parameters:
//   $snapshot (text) the snapshot's ID, as in demo/pen
//   $version (text, optional) a tag or a stage; null for the latest
// Returns: version, stage, text; one row
// Cost:    one path through the text
MATCH (start)<-[:STARTS_AT]-(s:Snapshot {id: $snapshot})-[:ENDS_AT]->(end)
MATCH (s)-[:HAS_VERSION]->(v)
WHERE v.tag = coalesce($version, s.latest) OR v.stage = $version
WITH start, end, v ORDER BY v.tag <> $version, v.layer LIMIT 1
MATCH path = shortestPath((start)-[:NEXT*]->(end))
WHERE all(link IN relationships(path) WHERE link.since <= v.layer < link.until)
WITH v, [segment IN nodes(path)[1..-1] | segment.text] AS pieces
// Joins ten at a time, in rounds. A single reduce would copy the text once for each piece.
WITH v, reduce(parts = pieces, round IN range(0, toInteger(log10(size(pieces) + 1))) |
  [i IN range(0, size(parts), 10) | reduce(text = '', part IN parts[i..i + 10] | text + part)]
)[0] AS text
RETURN v.tag AS version, v.stage AS stage, text
