// Does for damaged snapshots what clear.cypher does for sound ones: it follows every relationship
// both ways, so that a missing one hides nothing. DISTINCT makes each search breadth-first.
UNWIND $ids AS id
MATCH (s:Snapshot {id: id})
CALL (s) {
  MATCH (s)-[:STARTS_AT|ENDS_AT|NEXT|HAS_VERSION|INPUT_OF|PRODUCES|REMOVES|ADDS|MOVES|ANNOTATES
    |ANCHORED_AT|HAS_FEATURE|HAS_MARKUP|COVERS|STANDS_BEFORE|DOMINATES|HAS_ANNOTATION
    |HAS_INNER_MARKUP|HAS_LAYER|IN_LAYER|HAS_NAMESPACE|HAS_VOCABULARY|HAS_SOURCE|HAS_RECIPE_COPY
    |HAS_IMAGE|ON_IMAGE*0..]-(node)
  RETURN DISTINCT node
}
WITH s, collect(CASE WHEN node <> s THEN node END) AS reached
WITH s, reached, any(node IN reached WHERE node:Snapshot) AS strayed
CALL (s, strayed) {
  // A stray link leads into another snapshot, so take only what is certainly this one's.
  WITH s WHERE strayed
  MATCH (s)-[:STARTS_AT|ENDS_AT|HAS_VERSION|INPUT_OF|ADDS|HAS_MARKUP|HAS_ANNOTATION|HAS_INNER_MARKUP
    |HAS_LAYER|HAS_NAMESPACE|HAS_VOCABULARY|HAS_SOURCE|HAS_RECIPE_COPY|HAS_IMAGE*]->(node)
  RETURN collect(node) AS owned
}
CALL (s, strayed) {
  WITH s WHERE strayed
  MATCH (start)<-[:STARTS_AT]-(s)-[:ENDS_AT]->(end)
  MATCH path = shortestPath((start)-[:NEXT*]->(end))
  WHERE all(link IN relationships(path) WHERE link.since = 0)
  RETURN coalesce(head(collect(nodes(path))), []) AS base
}
REMOVE s.markup_scheme
FOREACH (node IN CASE WHEN strayed THEN owned + base ELSE reached END | DETACH DELETE node)
