// Applies one delta per snapshot, for a load, an appended operation and an undo alike.
// Rows name nodes by their position in `nodes`: the known ones (the snapshot first), then the new
// segments, versions and operations. So no link needs a look-up, and segments need no index.
// Cypher promises no order of rows, so whatever is named by its position is sorted.
// Every node is reached from an element ID, so a plan stays good while the database grows.
// Planning it again would take a second, several times in each large load.
CYPHER replan=skip
UNWIND $deltas AS delta
CALL (delta) {
  UNWIND range(0, size(delta.known) - 1) AS n
  WITH n, delta.known[n] AS element
  MATCH (node) WHERE elementId(node) = element
  WITH n, node ORDER BY n
  RETURN collect(node) AS known
}
CALL (delta, known) {
  UNWIND delta.retimed_links AS row
  WITH known[row[0]] AS source, row
  MATCH (source)-[link:NEXT {since: row[1]}]->()
  SET link.until = row[2]
}
CALL (delta, known) {
  UNWIND delta.retimed_features AS row
  WITH known[row[0]] AS holder, known[row[1]] AS operation, row
  MATCH (holder)-[feature:HAS_FEATURE {position: row[2], since: row[3]}]->(operation)
  SET feature.until = row[4]
}
WITH delta, known, known[0] AS s
SET s.latest = delta.latest, s.operations = delta.operation_count, s.length = delta.length
WITH delta, known, s
CALL (delta) {
  UNWIND range(0, size(delta.segments) - 1) AS n
  WITH n, delta.segments[n] AS row
  CREATE (segment:Segment {first: row[0], text: row[1]})
  WITH n, segment ORDER BY n
  RETURN collect(segment) AS segments
}
CALL (delta, s) {
  UNWIND range(0, size(delta.versions) - 1) AS n
  WITH n, delta.versions[n] AS row
  CREATE (s)-[:HAS_VERSION]->(v:Version {tag: row[0], layer: row[1], stage: row[2], length: row[3]})
  WITH n, v ORDER BY n
  RETURN collect(v) AS versions
}
WITH delta, known, known + segments + versions AS nodes
CALL (delta, nodes) {
  UNWIND range(0, size(delta.operations) - 1) AS n
  WITH n, delta.operations[n] AS row
  WITH nodes[row[0]] AS input, nodes[row[1]] AS output, n, row
  CREATE (input)-[:INPUT_OF]->(operation:Operation {
    id: row[2], kind: row[3], line: row[4], removed: row[5], added: row[6], moved: row[7],
    words_before: row[8], words_after: row[9], terms: row[10],
    group: row[11], rank: row[12], hand: row[13], sources: row[14], base_node: row[15]
  })-[:PRODUCES]->(output)
  WITH n, operation ORDER BY n
  RETURN collect(operation) AS operations
}
WITH delta, known, nodes + operations AS nodes
CALL (delta, nodes) {
  UNWIND delta.links AS row
  WITH nodes[row[0]] AS source, nodes[row[1]] AS target, row
  CREATE (source)-[:NEXT {tag: row[2], since: row[3], until: row[4]}]->(target)
}
CALL (delta, nodes) {
  UNWIND delta.removes AS row
  WITH nodes[row[0]] AS operation, nodes[row[1]] AS segment, row
  CREATE (operation)-[:REMOVES {offset: row[2]}]->(segment)
}
CALL (delta, nodes) {
  UNWIND delta.adds AS row
  WITH nodes[row[0]] AS operation, nodes[row[1]] AS segment, row
  CREATE (operation)-[:ADDS {offset: row[2]}]->(segment)
}
CALL (delta, nodes) {
  UNWIND delta.moves AS row
  WITH nodes[row[0]] AS operation, nodes[row[1]] AS segment, row
  CREATE (operation)-[:MOVES {offset: row[2], passage: row[3]}]->(segment)
}
CALL (delta, nodes) {
  UNWIND delta.annotates AS row
  WITH nodes[row[0]] AS operation, nodes[row[1]] AS segment, row
  CREATE (operation)-[:ANNOTATES {offset: row[2]}]->(segment)
}
CALL (delta, nodes) {
  UNWIND delta.anchors AS row
  WITH nodes[row[0]] AS operation, nodes[row[1]] AS segment, row
  CREATE (operation)-[:ANCHORED_AT {node: row[2]}]->(segment)
}
CALL (delta, nodes) {
  UNWIND delta.features AS row
  WITH nodes[row[0]] AS holder, nodes[row[1]] AS operation, row
  CREATE (holder)-[:HAS_FEATURE {
    position: row[2], since: row[3], until: row[4], name: row[5], value: row[6]
  }]->(operation)
}
RETURN delta.known[0] AS snapshot, size(known) = size(delta.known) AS complete,
       CASE WHEN delta.elements THEN [node IN nodes[size(known)..] | elementId(node)] END AS created
