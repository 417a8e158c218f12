MATCH (:Corpus {id: $corpus})-[:HAS_ENTITY]->(e)
WHERE $kind IS NULL OR e.kind = $kind
RETURN e.id AS id, e.kind AS kind, e.name AS name, coalesce(e.description, '') AS description,
       coalesce(e.links, []) AS links, COUNT { (e)<-[:MENTIONS]-() } AS mentions
ORDER BY toLower(name), id
