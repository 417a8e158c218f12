// The snapshots that a search may look in, as candidates with all their operations.
MATCH (s:Snapshot)
WHERE s.id STARTS WITH $prefix
  AND ($work IS NULL OR EXISTS { (s)<-[:HAS_PART]-(whole) WHERE whole.id = $work })
  AND ($author IS NULL OR toLower(normalize(s.author)) CONTAINS toLower(normalize($author)))
  AND ($from_year IS NULL OR s.year >= $from_year) AND ($to_year IS NULL OR s.year <= $to_year)
RETURN s.id AS id, null AS operations
ORDER BY id
