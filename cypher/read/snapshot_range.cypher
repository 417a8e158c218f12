// A page of the snapshots in $corpora (null for all), and their number. It reads the index of IDs
// only as far as the page reaches, and counts relationships without following them.
CALL () {
  MATCH (c:Corpus)
  WHERE $corpora IS NULL OR c.id IN $corpora
  RETURN sum(COUNT { (c)-[:HAS_SNAPSHOT]->() }) AS total, collect(c.id + '/') AS prefixes
}
RETURN total, COLLECT {
  UNWIND CASE WHEN $corpora IS NULL THEN [''] ELSE prefixes END AS prefix
  CALL (prefix) {
    MATCH (s:Snapshot) USING INDEX s:Snapshot(id)
    WHERE s.id STARTS WITH prefix
    RETURN s ORDER BY s.id LIMIT $offset + $limit
  }
  WITH s ORDER BY s.id SKIP $offset LIMIT $limit
  RETURN [s.id, s.title, s.revision, s.operations, s.latest, s.length]
} AS page
