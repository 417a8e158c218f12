// Which versions have a given global feature?
// Parameters:
//   $name (text) the feature's name, without the *
//   $value (text, optional) its value; null for any
//   $corpus (text, optional) the corpus to look in; null for all
// Returns: snapshot, version, stage, value; one row per version and value
// Cost:    linear in the corpus's global features, and in the versions of each that matches
MATCH (c:Corpus)
WHERE $corpus IS NULL OR c.id = $corpus
WITH DISTINCT c // Keeps the planner from starting at all snapshots.
MATCH (c)-[:HAS_SNAPSHOT]->(s)-[f:HAS_FEATURE {name: $name}]->()
WHERE $value IS NULL OR f.value = $value
MATCH (s)-[:HAS_VERSION]->(v)
WHERE f.since <= v.layer < f.until
WITH DISTINCT s, v, f.value AS value
RETURN s.id AS snapshot, v.tag AS version, v.stage AS stage, value
ORDER BY snapshot, v.layer, value
