// What is the text of one version?
// Parameters:
//   $snapshot (text) the snapshot's ID, as in demo/pen
//   $version (text, optional) a tag or a stage; null for the latest
// Returns: version, stage, text; one row
// Cost:    one path; joining a book's pieces takes seconds, where `gve text` does not
MATCH (start)<-[:STARTS_AT]-(s:Snapshot {id: $snapshot})-[:ENDS_AT]->(end)
MATCH (s)-[:HAS_VERSION]->(v)
WHERE v.tag = coalesce($version, s.latest) OR v.stage = $version
WITH start, end, v ORDER BY v.tag <> $version, v.layer LIMIT 1
MATCH path = shortestPath((start)-[:NEXT*]->(end))
WHERE all(link IN relationships(path) WHERE link.since <= v.layer < link.until)
RETURN v.tag AS version, v.stage AS stage,
       reduce(text = '', segment IN nodes(path)[1..-1] | text + segment.text) AS text
