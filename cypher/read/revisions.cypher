// A snapshot's history after the revision $after, newest first; no row if there is no such snapshot.
MATCH (s:Snapshot {id: $id})
RETURN COLLECT {
  MATCH (s)-[:HAS_REVISION]->(r)
  WHERE r.revision > $after
  RETURN [
    r.revision, r.action, r.author, toString(r.created), r.summary, r.operations,
    CASE WHEN $back THEN r.back END
  ] ORDER BY r.revision DESC
} AS revisions
