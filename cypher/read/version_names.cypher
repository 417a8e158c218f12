// A snapshot's tags and stages in layer order; no row if there is no such snapshot.
MATCH (s:Snapshot {id: $id})
RETURN COLLECT { MATCH (s)-[:HAS_VERSION]->(v) RETURN [v.tag, v.stage] ORDER BY v.layer } AS names
