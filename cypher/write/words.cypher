// Replaces the search terms of base texts, and the touched words and terms of operations.
CALL () {
  UNWIND $vocabularies AS row
  MATCH (:Snapshot {id: row[0]})-[:HAS_VOCABULARY]->(vocabulary)
  SET vocabulary.terms = row[1]
}
UNWIND $operations AS row
MATCH (operation) WHERE elementId(operation) = row[0]
SET operation += {words_before: row[1], words_after: row[2], terms: row[3]}
