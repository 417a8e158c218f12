// Which markup has an annotation with a given value?
// Parameters:
//   $name (text) the annotation's name, at any depth, as in rend or xml:id
//   $value (text, optional) its value, or one item of its list; null for any
//   $markup (text, optional) only markup of this name; null for all
//   $corpus (text, optional) the corpus to look in; null for all
//   $version (text, optional) a tag or a stage; null for each snapshot's latest
//   $work (text, optional) only the parts of the work with this ID; null for all
//   $author (text, optional) only texts whose author has this in their name, in any case; null for all
//   $from_year (number, optional) only texts of this year or later; null for all
//   $to_year (number, optional) only texts of this year or earlier; null for all
// Returns: snapshot, markup, number, value, text (in that version); one row per value, in text order
// Cost:    linear in the corpus's annotations, and one path per snapshot that has a match
MATCH (c:Corpus)
WHERE $corpus IS NULL OR c.id = $corpus
WITH DISTINCT c // Keeps the planner from starting at all snapshots.
MATCH (c)-[:HAS_SNAPSHOT]->(s)
WHERE ($work IS NULL OR EXISTS { (s)<-[:HAS_PART]-(whole) WHERE whole.id = $work })
  AND ($author IS NULL OR toLower(normalize(s.author)) CONTAINS toLower(normalize($author)))
  AND ($from_year IS NULL OR s.year >= $from_year) AND ($to_year IS NULL OR s.year <= $to_year)
CALL (s) {
  MATCH (s)-[:HAS_MARKUP]->(m)
  WHERE $markup IS NULL OR m.name = $markup
  MATCH (m)-[:HAS_ANNOTATION*]->(annotation {name: $name})
  UNWIND CASE annotation.type
    WHEN 'list' THEN COLLECT { MATCH (annotation)-[:HAS_ANNOTATION]->(item) RETURN item }
    ELSE [annotation]
  END AS item
  WITH m, item
  WHERE $value IS NULL OR toString(item.value) = $value OR item.value = toFloatOrNull($value)
  WITH m, item ORDER BY item.position
  WITH m, collect(item {.value}) AS items
  WITH collect({markup: m, items: items}) AS found
  WHERE size(found) > 0
  MATCH (s)-[:HAS_VERSION]->(v)
  WHERE v.tag = coalesce($version, s.latest) OR v.stage = $version
  WITH found, v ORDER BY v.tag <> $version, v.layer LIMIT 1
  // Grouping by segment joins the markup that was found with the places along the path.
  CALL (s, v, found) {
    MATCH (start)<-[:STARTS_AT]-(s)-[:ENDS_AT]->(end)
    MATCH path = shortestPath((start)-[:NEXT*]->(end))
    WHERE all(link IN relationships(path) WHERE link.since <= v.layer < link.until)
    WITH nodes(path) AS segments
    UNWIND range(1, size(segments) - 1) AS place
    RETURN segments[place] AS segment, place, null AS hit
    UNION ALL
    UNWIND found AS one
    WITH one.markup AS m, one.items AS items
    MATCH (m)-[on:COVERS|STANDS_BEFORE]->(segment)
    WHERE on.since <= v.layer < on.until
    RETURN segment, null AS place,
           {markup: m, items: items, piece: CASE type(on) WHEN 'COVERS' THEN segment.text END} AS hit
  }
  WITH segment, min(place) AS place, collect(hit) AS hits ORDER BY place
  UNWIND hits AS hit
  RETURN hit.markup AS m, hit.items AS items, min(place) AS place, collect(hit.piece) AS pieces
}
// Joins ten at a time, in rounds. A single reduce would copy the text once for each piece.
WITH s, m, items, place, reduce(parts = pieces, round IN range(0, toInteger(log10(size(pieces) + 1))) |
  [i IN range(0, size(parts), 10) | reduce(text = '', part IN parts[i..i + 10] | text + part)]
)[0] AS text
UNWIND items AS item
RETURN s.id AS snapshot, m.name AS markup, m.number AS number, item.value AS value, text
ORDER BY snapshot, place, number
