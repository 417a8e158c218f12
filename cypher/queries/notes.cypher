// Which notes are there, and on which words?
// Parameters:
//   $type (text, optional) only notes of this type; null for all
//   $note_author (text, optional) only notes by this author; null for all
//   $corpus (text, optional) the corpus to look in; null for all
//   $work (text, optional) only the parts of the work with this ID; null for all
//   $author (text, optional) only texts whose author has this in their name, in any case; null for all
//   $from_year (number, optional) only texts of this year or later; null for all
//   $to_year (number, optional) only texts of this year or earlier; null for all
// Returns: snapshot, number, type, author, version (the latest that has the passage), passage, text;
//          one row per note, by number
// Cost:    linear in the corpus's markup, and a path for each version that has a passage of several segments
MATCH (c:Corpus)
WHERE $corpus IS NULL OR c.id = $corpus
WITH DISTINCT c // Keeps the planner from starting at all snapshots.
MATCH (c)-[:HAS_SNAPSHOT]->(s)
WHERE ($work IS NULL OR EXISTS { (s)<-[:HAS_PART]-(whole) WHERE whole.id = $work })
  AND ($author IS NULL OR toLower(normalize(s.author)) CONTAINS toLower(normalize($author)))
  AND ($from_year IS NULL OR s.year >= $from_year) AND ($to_year IS NULL OR s.year <= $to_year)
CALL (s) {
  MATCH (s)-[:HAS_MARKUP]->(note:Note)
  WHERE ($type IS NULL OR note.type = $type) AND ($note_author IS NULL OR note.author = $note_author)
  OPTIONAL MATCH (note)-[on:COVERS|STANDS_BEFORE]->()
  WITH note, coalesce(max(CASE type(on) WHEN 'COVERS' THEN on.until END), max(on.until)) AS until
  WITH note, CASE WHEN until <= s.operations THEN until - 1 ELSE s.operations END AS layer
  WITH layer, collect({note: note, segments: COLLECT {
    MATCH (note)-[on:COVERS]->(segment) WHERE on.since <= layer < on.until RETURN segment
  }}) AS found
  MATCH (s)-[:HAS_VERSION]->(v {layer: layer})
  // Grouping by segment joins the notes with the places along the path.
  CALL (s, layer, found) {
    UNWIND CASE WHEN any(one IN found WHERE size(one.segments) > 1) THEN [s] ELSE [] END AS long
    MATCH (start)<-[:STARTS_AT]-(long)-[:ENDS_AT]->(end)
    WITH start, end LIMIT 1
    MATCH path = shortestPath((start)-[:NEXT*]->(end))
    WHERE all(link IN relationships(path) WHERE link.since <= layer < link.until)
    WITH nodes(path) AS segments
    UNWIND range(1, size(segments) - 1) AS place
    RETURN segments[place] AS segment, place, null AS note
    UNION ALL
    UNWIND found AS one
    UNWIND CASE one.segments WHEN [] THEN [null] ELSE one.segments END AS segment
    RETURN segment, null AS place, one.note AS note
  }
  WITH v, segment, min(place) AS place, collect(note) AS notes ORDER BY place
  UNWIND notes AS note
  RETURN note, v, collect(segment.text) AS pieces
}
// Joins ten at a time, in rounds. A single reduce would copy the text once for each piece.
WITH s, note, v, reduce(parts = pieces, round IN range(0, toInteger(log10(size(pieces) + 1))) |
  [i IN range(0, size(parts), 10) | reduce(text = '', part IN parts[i..i + 10] | text + part)]
)[0] AS passage
RETURN s.id AS snapshot, note.number AS number, note.type AS type, note.author AS author,
       v.tag AS version, passage, note.text AS text
ORDER BY snapshot, number
