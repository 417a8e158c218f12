// Where is a person, a place or another entity mentioned?
// Parameters:
//   $entity (text) the entity's ID in the register
//   $corpus (text, optional) the corpus to look in; null for all
//   $work (text, optional) only the parts of the work with this ID; null for all
//   $author (text, optional) only texts whose author has this in their name, in any case; null for all
//   $from_year (number, optional) only texts of this year or later; null for all
//   $to_year (number, optional) only texts of this year or earlier; null for all
// Returns: passage, snapshot, caption, work, label, date, version (the latest that has the passage),
//          number (the markup's, or the note's), in_note; one row per mention, by date and page
// Cost:    linear in the mentions and their snapshots' versions, and a path for each version that
//          has a passage of several segments
MATCH (c:Corpus)
WHERE $corpus IS NULL OR c.id = $corpus
WITH DISTINCT c // Keeps the planner from starting at all snapshots.
MATCH (e:Entity {key: c.id + '/' + $entity})
WITH DISTINCT e
MATCH (e)<-[:MENTIONS]-(m)
WITH DISTINCT m
// A mention in a note is InnerMarkup, and belongs to the markup that holds the note.
MATCH (m)<-[:HAS_INNER_MARKUP|HAS_ANNOTATION*0..]-(holder)<-[:HAS_MARKUP]-(s)
WHERE ($work IS NULL OR EXISTS { (s)<-[:HAS_PART]-(whole) WHERE whole.id = $work })
  AND ($author IS NULL OR toLower(normalize(s.author)) CONTAINS toLower(normalize($author)))
  AND ($from_year IS NULL OR s.year >= $from_year) AND ($to_year IS NULL OR s.year <= $to_year)
WITH s, collect([m, holder]) AS pairs
CALL (s, pairs) {
  UNWIND pairs AS pair
  WITH pair[0] AS m, pair[1] AS holder
  OPTIONAL MATCH (holder)-[on:COVERS|STANDS_BEFORE]->()
  WITH m, holder, coalesce(max(CASE type(on) WHEN 'COVERS' THEN on.until END), max(on.until)) AS until
  WITH m, holder, CASE WHEN until <= s.operations THEN until - 1 ELSE s.operations END AS layer
  WITH layer, collect({pair: [m, holder], segments: COLLECT {
    MATCH (m)-[on:COVERS]->(segment) WHERE on.since <= layer < on.until RETURN segment
  }}) AS found
  MATCH (s)-[:HAS_VERSION]->(v {layer: layer})
  // Grouping by segment joins the mentions with the places along the path.
  CALL (s, layer, found) {
    UNWIND CASE WHEN any(one IN found WHERE size(one.segments) > 1) THEN [s] ELSE [] END AS long
    MATCH (start)<-[:STARTS_AT]-(long)-[:ENDS_AT]->(end)
    WITH start, end LIMIT 1
    MATCH path = shortestPath((start)-[:NEXT*]->(end))
    WHERE all(link IN relationships(path) WHERE link.since <= layer < link.until)
    WITH nodes(path) AS segments
    UNWIND range(1, size(segments) - 1) AS place
    RETURN segments[place] AS segment, place, null AS pair
    UNION ALL
    UNWIND found AS one
    UNWIND CASE one.segments WHEN [] THEN [null] ELSE one.segments END AS segment
    RETURN segment, null AS place, one.pair AS pair
  }
  WITH v, segment, min(place) AS place, collect(pair) AS held ORDER BY place
  UNWIND held AS pair
  RETURN pair[0] AS m, pair[1] AS holder, v, collect(segment.text) AS pieces
}
// Joins ten at a time, in rounds. A single reduce would copy the text once for each piece.
WITH s, m, holder, v, reduce(parts = pieces, round IN range(0, toInteger(log10(size(pieces) + 1))) |
  [i IN range(0, size(parts), 10) | reduce(text = '', part IN parts[i..i + 10] | text + part)]
)[0] AS text, [(s)<-[part:HAS_PART]-(cited) WHERE cited.id = s.work | part.position][0] AS position
RETURN coalesce(m.text, text) AS passage, s.id AS snapshot, s.caption AS caption, s.work AS work,
       s.label AS label, s.date AS date, v.tag AS version, holder.number AS number,
       m:InnerMarkup AS in_note
ORDER BY date, work, position, snapshot, number, passage
