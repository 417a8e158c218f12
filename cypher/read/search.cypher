// The snapshots that have each of the terms somewhere, with their operations that have them all.
UNWIND $terms AS term
CALL db.index.fulltext.queryNodes('gve_terms', term) YIELD node
WITH node, collect(term) AS found
CALL (node) {
  MATCH (node)<-[:HAS_VOCABULARY]-(s) RETURN s
  UNION ALL
  MATCH (node)-[:PRODUCES]->()<-[:HAS_VERSION]-(s) RETURN s
}
WITH s, node, found
WHERE s.id STARTS WITH $prefix
  AND ($work IS NULL OR EXISTS { (s)<-[:HAS_PART]-(whole) WHERE whole.id = $work })
  AND ($author IS NULL OR toLower(normalize(s.author)) CONTAINS toLower(normalize($author)))
  AND ($from_year IS NULL OR s.year >= $from_year) AND ($to_year IS NULL OR s.year <= $to_year)
WITH s.id AS id, collect(DISTINCT found) AS founds,
     collect(CASE WHEN node:Operation AND size(found) = size($terms) THEN elementId(node) END) AS operations
WHERE all(term IN $terms WHERE any(found IN founds WHERE term IN found))
RETURN id, operations
ORDER BY id
