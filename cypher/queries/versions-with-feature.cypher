// Which versions have a given global feature?
// Parameters:
//   $name (text) the feature's name, without the *
//   $value (text, optional) its value; null for any
//   $corpus (text, optional) the corpus to look in; null for all
//   $work (text, optional) only the parts of the work with this ID; null for all
//   $author (text, optional) only texts whose author has this in their name, in any case; null for all
//   $from_year (number, optional) only texts of this year or later; null for all
//   $to_year (number, optional) only texts of this year or earlier; null for all
// Returns: snapshot, version, stage, value; one row per version and value
// Cost:    linear in the corpus's global features, and in the versions of each that matches
MATCH (c:Corpus)
WHERE $corpus IS NULL OR c.id = $corpus
WITH DISTINCT c // Keeps the planner from starting at all snapshots.
MATCH (c)-[:HAS_SNAPSHOT]->(s)
WHERE ($work IS NULL OR EXISTS { (s)<-[:HAS_PART]-(whole) WHERE whole.id = $work })
  AND ($author IS NULL OR toLower(normalize(s.author)) CONTAINS toLower(normalize($author)))
  AND ($from_year IS NULL OR s.year >= $from_year) AND ($to_year IS NULL OR s.year <= $to_year)
WITH DISTINCT s // Narrows the snapshots before it reads further.
MATCH (s)-[f:HAS_FEATURE {name: $name}]->()
WHERE $value IS NULL OR f.value = $value
MATCH (s)-[:HAS_VERSION]->(v)
WHERE f.since <= v.layer < f.until
WITH DISTINCT s, v, f.value AS value
RETURN s.id AS snapshot, v.tag AS version, v.stage AS stage, value
ORDER BY snapshot, v.layer, value
