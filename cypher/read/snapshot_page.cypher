// A page of the snapshots in $corpora (null for all) whose ID or title has $words, and their number.
CALL () {
  MATCH (c:Corpus)-[:HAS_SNAPSHOT]->(s)
  WHERE ($corpora IS NULL OR c.id IN $corpora)
    AND ($words = '' OR toLower(s.id + ' ' + s.title) CONTAINS toLower($words))
  WITH s ORDER BY s.id
  RETURN collect(s) AS found
}
RETURN size(found) AS total,
       [s IN found[$offset..$offset + $limit] | [s.id, s.title, s.revision, s.operations, s.latest, s.length]] AS page
