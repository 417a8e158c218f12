// Which markup overlaps other markup, so that they share text and neither holds the other?
// Parameters:
//   $corpus (text, optional) the corpus to look in; null for all
//   $markup (text, optional) only pairs in which one has this name; null for all
//   $version (text, optional) a tag or a stage; null for each snapshot's latest
//   $work (text, optional) only the parts of the work with this ID; null for all
//   $author (text, optional) only texts whose author has this in their name, in any case; null for all
//   $from_year (number, optional) only texts of this year or later; null for all
//   $to_year (number, optional) only texts of this year or earlier; null for all
// Returns: snapshot, markup, number, other, other_number, shared (their common text); one row per pair
// Cost:    one path per snapshot with markup, and the pairs of markup on each of its segments
MATCH (c:Corpus)
WHERE $corpus IS NULL OR c.id = $corpus
WITH DISTINCT c // Keeps the planner from starting at all snapshots.
MATCH (c)-[:HAS_SNAPSHOT]->(s)
WHERE ($work IS NULL OR EXISTS { (s)<-[:HAS_PART]-(whole) WHERE whole.id = $work })
  AND ($author IS NULL OR toLower(normalize(s.author)) CONTAINS toLower(normalize($author)))
  AND ($from_year IS NULL OR s.year >= $from_year) AND ($to_year IS NULL OR s.year <= $to_year)
  AND EXISTS { (s)-[:HAS_MARKUP]->() }
CALL (s) {
  MATCH (s)-[:HAS_VERSION]->(v)
  WHERE v.tag = coalesce($version, s.latest) OR v.stage = $version
  WITH v ORDER BY v.tag <> $version, v.layer LIMIT 1
  MATCH (start)<-[:STARTS_AT]-(s)-[:ENDS_AT]->(end)
  MATCH path = shortestPath((start)-[:NEXT*]->(end))
  WHERE all(link IN relationships(path) WHERE link.since <= v.layer < link.until)
  WITH v.layer AS layer, nodes(path) AS segments
  UNWIND range(1, size(segments) - 2) AS place
  WITH layer, place, segments[place] AS segment
  MATCH (segment)<-[covers:COVERS]-(m)
  WHERE covers.since <= layer < covers.until AND NOT m:Zone
  WITH m, collect([place, segment]) AS parts
  // Markup on a single segment lies wholly inside any other that is there.
  WHERE size(parts) > 1
  UNWIND parts AS part
  WITH part[0] AS place, part[1] AS segment, collect({markup: m, size: size(parts)}) AS held
  ORDER BY place
  UNWIND held AS one
  UNWIND [other IN held WHERE other.markup.number > one.markup.number] AS other
  WITH one.markup AS a, one.size AS a_size, other.markup AS b, other.size AS b_size,
       collect(segment.text) AS common
  WHERE size(common) < a_size AND size(common) < b_size
    AND ($markup IS NULL OR $markup IN [a.name, b.name])
  // Joins ten at a time, in rounds. A single reduce would copy the text once for each piece.
  RETURN a, b, reduce(parts = common, round IN range(0, toInteger(log10(size(common) + 1))) |
    [i IN range(0, size(parts), 10) | reduce(text = '', part IN parts[i..i + 10] | text + part)]
  )[0] AS shared
}
RETURN s.id AS snapshot, a.name AS markup, a.number AS number,
       b.name AS other, b.number AS other_number, shared
ORDER BY snapshot, number, other_number
