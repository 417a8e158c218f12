// The snapshots that have each of the terms somewhere, with their operations that have them all.
UNWIND $terms AS term
CALL db.index.fulltext.queryNodes('gve_terms', term) YIELD node
WITH node, collect(term) AS found
CALL (node) {
  MATCH (node)<-[:HAS_VOCABULARY]-(s) RETURN s
  UNION ALL
  MATCH (node)-[:PRODUCES]->()<-[:HAS_VERSION]-(s) RETURN s
}
WITH s.id AS id, node, found
WHERE id STARTS WITH $prefix
WITH id, collect(DISTINCT found) AS founds,
     collect(CASE WHEN node:Operation AND size(found) = size($terms) THEN elementId(node) END) AS operations
WHERE all(term IN $terms WHERE any(found IN founds WHERE term IN found))
RETURN id, operations
ORDER BY id
