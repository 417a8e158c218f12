MATCH (e:Entity {key: $corpus + '/' + $id})
RETURN e.id AS id, e.kind AS kind, e.name AS name, coalesce(e.description, '') AS description,
       coalesce(e.links, []) AS links, COUNT { (e)<-[:MENTIONS]-() } AS mentions
