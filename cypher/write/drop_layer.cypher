// Deletes the latest layer: the links and features that it opened on $touched, its operation,
// its version and the text that it added. A delta then reopens what the layer had closed.
MATCH (operation) WHERE elementId(operation) = $operation
CALL () {
  UNWIND $touched AS element
  MATCH (segment) WHERE elementId(segment) = element
  MATCH (segment)-[opened:NEXT|HAS_FEATURE {since: $layer}]->()
  DELETE opened
}
CALL (operation) {
  MATCH (operation)-[:ADDS|PRODUCES]->(made)
  DETACH DELETE made
}
DETACH DELETE operation
