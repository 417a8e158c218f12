// Gives locked snapshots these images in place of their own, and ties their zones to them.
// `properties` are for a change that write/headings.cypher does not store.
UNWIND $snapshots AS given
MATCH (s:Snapshot {id: given.id})
SET s += coalesce(given.properties, {})
WITH s, given
CALL (s) {
  MATCH (s)-[:HAS_IMAGE]->(image)
  DETACH DELETE image
}
CALL (s, given) {
  UNWIND range(0, size(given.images) - 1) AS position
  CREATE (s)-[:HAS_IMAGE {position: position}]->(image:Image)
  SET image = given.images[position]
}
CALL (s) {
  MATCH (s)-[:HAS_MARKUP]->(zone) WHERE zone:Zone
  WITH zone.image AS key, collect(zone) AS zones
  MATCH (s)-[:HAS_IMAGE]->(image) WHERE image.key = key
  FOREACH (zone IN zones | CREATE (zone)-[:ON_IMAGE]->(image))
}
