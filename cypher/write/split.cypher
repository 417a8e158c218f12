// Cuts stored segments. The head keeps its node and its incoming links; its outgoing links pass
// to the last part, and every part gets the head's operations and features.
UNWIND $splits AS split
MATCH (head) WHERE elementId(head) = split.head
SET head.text = split.text
WITH head, split
CALL (split) {
  UNWIND range(0, size(split.parts) - 1) AS n
  WITH n, split.parts[n] AS row
  CREATE (part:Segment {first: row[0], text: row[1]})
  WITH n, part ORDER BY n
  RETURN collect(part) AS parts
}
WITH head, split, parts, last(parts) AS tail
CALL (head, tail) {
  MATCH (head)-[link:NEXT]->(target)
  CREATE (tail)-[:NEXT {tag: link.tag, since: link.since, until: link.until}]->(target)
  DELETE link
}
CALL (head, tail) {
  // An anchor is a segment's first character or its last.
  MATCH (head)<-[anchor:ANCHORED_AT]-(operation)
  WHERE anchor.node >= tail.first
  CREATE (operation)-[:ANCHORED_AT {node: anchor.node}]->(tail)
  DELETE anchor
}
CALL (head, split, parts) {
  UNWIND range(0, size(parts) - 1) AS n
  WITH ([head] + parts)[n] AS source, parts[n] AS target
  CREATE (source)-[:NEXT {tag: split.tag, since: split.since, until: $open}]->(target)
}
CALL (head, parts) {
  MATCH (head)<-[use:REMOVES|ADDS|MOVES|ANNOTATES]-(operation)
  UNWIND parts AS part
  CREATE (operation)-[:$(type(use)) {
    offset: use.offset + part.first - head.first, passage: use.passage
  }]->(part)
}
CALL (head, parts) {
  MATCH (head)-[feature:HAS_FEATURE]->(operation)
  UNWIND parts AS part
  CREATE (part)-[copy:HAS_FEATURE]->(operation)
  SET copy = properties(feature)
}
UNWIND parts AS part
RETURN part.first AS first, elementId(part) AS element
