// A work's stored parts in order, and whether each has the tag or stage $version. No row if there
// is no such work.
MATCH (w:Work {id: $id})
RETURN w.about AS about, w.revision AS revision, w.parts AS listed, COLLECT {
  MATCH (w)-[part:HAS_PART]->(s)
  RETURN [
    s.id, part.label,
    $version IS NOT NULL AND EXISTS { (s)-[:HAS_VERSION]->(v) WHERE $version IN [v.tag, v.stage] }
  ] ORDER BY part.position
} AS parts
