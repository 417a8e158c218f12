// Applies one change of markup per snapshot. As in a delta, rows name nodes by their position:
// in `segments`, in `layers`, or in `nodes` (known markup, new markup, annotations, inner markup).
// A snapshot's `first` delta has no ranges to replace.
// As for a delta, one plan serves a database of any size.
CYPHER replan=skip
UNWIND $deltas AS delta
MATCH (s) WHERE elementId(s) = delta.snapshot
SET s.markup_scheme = delta.scheme
WITH delta, s
CALL (delta) {
  UNWIND delta.dropped AS element
  MATCH (markup) WHERE elementId(markup) = element
  MATCH (markup)-[:HAS_ANNOTATION|HAS_INNER_MARKUP*0..]->(node)
  WITH collect(node) AS owned
  FOREACH (node IN owned | DETACH DELETE node)
}
CALL (delta) {
  UNWIND range(0, size(delta.segments) - 1) AS n
  WITH n, delta.segments[n] AS element
  MATCH (segment) WHERE elementId(segment) = element
  WITH n, segment ORDER BY n
  RETURN collect(segment) AS segments
}
CALL (delta, segments) {
  UNWIND CASE WHEN delta.first THEN [] ELSE segments END AS segment
  MATCH (segment)<-[range:COVERS|STANDS_BEFORE]-()
  DELETE range
}
CALL (delta) {
  UNWIND range(0, size(delta.known) - 1) AS n
  WITH n, delta.known[n] AS element
  MATCH (markup) WHERE elementId(markup) = element
  WITH n, markup ORDER BY n
  RETURN collect(markup) AS known
}
CALL (delta, known) {
  UNWIND delta.changed AS row
  WITH known[row[0]] AS markup, row
  SET markup.json = row[1]
  WITH markup
  MATCH (markup)<-[dominance:DOMINATES]-()
  DELETE dominance
}
CALL (delta, s) {
  UNWIND range(0, size(delta.layers) - 1) AS n
  WITH n, delta.layers[n] AS name
  MERGE (s)-[:HAS_LAYER]->(layer:Layer {name: name})
  WITH n, layer ORDER BY n
  RETURN collect(layer) AS layers
}
CALL (delta, layers) {
  UNWIND delta.layer_parents AS row
  WITH layers[row[0]] AS child, layers[row[1]] AS parent
  MERGE (child)-[:CHILD_OF]->(parent)
}
CALL (delta, s) {
  UNWIND delta.namespaces AS row
  MERGE (s)-[:HAS_NAMESPACE]->(namespace:Namespace {prefix: row[0]})
  SET namespace.uri = row[1]
}
CALL (delta, s) {
  UNWIND range(0, size(delta.markup) - 1) AS n
  WITH n, delta.markup[n] AS row
  CREATE (s)-[:HAS_MARKUP]->(markup:Markup {
    number: row[0], name: row[1], id: row[2], namespace: row[3], milestone: row[4], json: row[5]
  })
  WITH n, markup ORDER BY n
  RETURN collect(markup) AS created
}
CALL (delta) {
  UNWIND range(0, size(delta.annotations) - 1) AS n
  WITH n, delta.annotations[n] AS row
  CREATE (annotation:Annotation {name: row[0], type: row[1], value: row[2], position: row[3], id: row[4]})
  WITH n, annotation ORDER BY n
  RETURN collect(annotation) AS annotations
}
WITH delta, s, segments, layers, created, known + created + annotations AS nodes
CALL (delta, nodes) {
  UNWIND range(0, size(delta.inner) - 1) AS n
  WITH n, delta.inner[n] AS row
  WITH nodes[row[0]] AS owner, n, row
  CREATE (owner)-[:HAS_INNER_MARKUP]->(inner:InnerMarkup {name: row[1], text: row[2], layers: row[3], id: row[4]})
  WITH n, inner ORDER BY n
  RETURN collect(inner) AS inner
}
WITH delta, s, segments, layers, created, nodes + inner AS nodes
CALL (delta, nodes) {
  UNWIND delta.owners AS row
  WITH nodes[row[0]] AS owner, nodes[row[1]] AS annotation
  CREATE (owner)-[:HAS_ANNOTATION]->(annotation)
}
CALL (delta, nodes) {
  UNWIND delta.notes AS row
  WITH nodes[row[0]] AS markup, row
  SET markup:Note, markup += row[1]
}
CALL (delta, nodes, s) {
  UNWIND delta.zones AS group
  OPTIONAL MATCH (s)-[:HAS_IMAGE]->(image) WHERE image.key = group[0]
  UNWIND group[1] AS row
  WITH nodes[row[0]] AS markup, row, group[0] AS key, image
  SET markup:Zone, markup.image = key, markup.points = row[1], markup.frame = row[2]
  WITH markup, image WHERE image IS NOT NULL
  CREATE (markup)-[:ON_IMAGE]->(image)
}
CALL (delta, nodes, layers) {
  UNWIND delta.in_layer AS row
  WITH nodes[row[0]] AS markup, layers[row[1]] AS layer
  CREATE (markup)-[:IN_LAYER]->(layer)
}
CALL (delta, nodes) {
  UNWIND delta.dominates AS row
  WITH nodes[row[0]] AS parent, nodes[row[1]] AS child, row
  CREATE (parent)-[:DOMINATES {layer: row[2]}]->(child)
}
CALL (delta, nodes, segments) {
  UNWIND delta.covers AS row
  UNWIND row[1] AS slot
  WITH nodes[row[0]] AS markup, segments[slot] AS segment, row
  CREATE (markup)-[:COVERS {since: row[2], until: row[3]}]->(segment)
}
CALL (delta, nodes, segments) {
  UNWIND delta.points AS row
  UNWIND row[1] AS slot
  WITH nodes[row[0]] AS markup, segments[slot] AS segment, row
  CREATE (markup)-[:STANDS_BEFORE {since: row[2], until: row[3]}]->(segment)
}
RETURN delta.snapshot AS snapshot,
       CASE WHEN delta.elements THEN [markup IN created | elementId(markup)] END AS created,
       [row IN delta.mentions | [elementId(nodes[row[0]])] + row[1]] AS mentions, s.id AS id
