// The markup of these snapshots that has a ref or a key, also inside rich text.
UNWIND $ids AS id
MATCH (:Snapshot {id: id})-[:HAS_MARKUP]->()-[:HAS_ANNOTATION|HAS_INNER_MARKUP*0..]->(m)
WHERE m:Markup OR m:InnerMarkup
MATCH (m)-[:HAS_ANNOTATION]->(a)
WHERE a.name IN ['ref', 'key'] AND a.type IN ['string', 'number']
RETURN id, elementId(m) AS element, m.name AS name, collect([a.name, a.value]) AS annotations
