// Links each reference in the snapshots' annotations to what has that id.
UNWIND $snapshots AS element
MATCH (s) WHERE elementId(s) = element
MATCH (s)-[:HAS_MARKUP]->()-[:HAS_ANNOTATION|HAS_INNER_MARKUP*0..]->(node)
WITH s, node, CASE node.type WHEN 'reference' THEN node.value ELSE node.id END AS id
WHERE id IS NOT NULL
WITH s, id, collect(node) AS nodes
WITH [node IN nodes WHERE node.id IS NULL] AS sources, [node IN nodes WHERE node.id IS NOT NULL] AS targets
UNWIND targets[..1] AS target
UNWIND sources AS source
WITH source, target WHERE NOT EXISTS { (source)-[:REFERS_TO]->() }
CREATE (source)-[:REFERS_TO]->(target)
