// The notes that have the terms, or all notes if there are no terms, each with its texts and with
// the latest version that has its passage.
CALL () {
  UNWIND CASE $terms WHEN '' THEN [] ELSE [$terms] END AS terms
  CALL db.index.fulltext.queryNodes('gve_note_terms', terms) YIELD node
  RETURN node AS note
  UNION ALL
  MATCH (note:Note) WHERE $terms = ''
  RETURN note
}
MATCH (s)-[:HAS_MARKUP]->(note)
WHERE s.id STARTS WITH $prefix
  AND ($work IS NULL OR EXISTS { (s)<-[:HAS_PART]-(whole) WHERE whole.id = $work })
  AND ($author IS NULL OR toLower(normalize(s.author)) CONTAINS toLower(normalize($author)))
  AND ($from_year IS NULL OR s.year >= $from_year) AND ($to_year IS NULL OR s.year <= $to_year)
CALL (note) {
  MATCH (note)-[on:COVERS|STANDS_BEFORE]->()
  RETURN coalesce(max(CASE type(on) WHEN 'COVERS' THEN on.until END), max(on.until)) AS until
}
// Grouping reads a snapshot's versions once, however many of its notes are found.
WITH s, collect({note: note, layer: CASE WHEN until <= s.operations THEN until - 1 ELSE s.operations END}) AS found
WITH s, found, COLLECT { MATCH (s)-[:HAS_VERSION]->(v) RETURN v ORDER BY v.layer } AS versions
UNWIND found AS one
WITH s, one.note AS note, versions[one.layer] AS v
RETURN s.id AS id, v.tag AS tag, v.stage AS stage, [note.text] + coalesce(note.readings, []) AS texts,
       s.work AS work, s.label AS label
ORDER BY id, note.number
