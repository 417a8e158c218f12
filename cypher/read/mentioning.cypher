// The snapshots that mention any of these entities, in their text or in a note.
UNWIND $keys AS key
MATCH (:Entity {key: key})<-[:MENTIONS]-()<-[:HAS_INNER_MARKUP|HAS_ANNOTATION*0..]-()<-[:HAS_MARKUP]-(s)
RETURN DISTINCT s.id AS id
