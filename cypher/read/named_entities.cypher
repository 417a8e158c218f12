// The entities of $corpus that pointers name. A pointer comes with its form as an address, by which
// it finds the entity that has it among its links, unless an entity has it as its ID.
// Unless it is wanted `$whole`, an entity has only its ID.
CALL () {
  UNWIND $pointers AS pointer
  OPTIONAL MATCH (e:Entity {key: $corpus + '/' + pointer[0]})
  RETURN collect(CASE WHEN e IS NOT NULL THEN [pointer[0], e] END) AS named,
         collect(CASE WHEN e IS NULL AND pointer[0] <> pointer[1] THEN pointer END) AS addresses
}
CALL (addresses) {
  WITH addresses, [address IN addresses | address[1]] AS wanted WHERE size(addresses) > 0
  MATCH (:Corpus {id: $corpus})-[:HAS_ENTITY]->(e)
  UNWIND e.addresses AS own
  WITH e, own, addresses WHERE own IN wanted
  UNWIND [address IN addresses WHERE address[1] = own] AS address
  RETURN collect([address[0], e]) AS linked
}
UNWIND named + linked AS found
WITH found[0] AS pointer, found[1] AS e
WHERE e.name IS NOT NULL
WITH pointer, e ORDER BY e.id DESC
// The driver takes far longer over many rows than over one list.
RETURN collect([pointer, CASE WHEN $whole THEN properties(e) ELSE {id: e.id} END]) AS named
