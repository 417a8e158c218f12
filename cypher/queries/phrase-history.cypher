// In which version does a phrase first appear, and where does it go?
// Parameters:
//   $phrase (text) any run of characters, in any case; a line break counts as a space
//   $corpus (text, optional) the corpus to look in; null for all
//   $work (text, optional) only the parts of the work with this ID; null for all
//   $author (text, optional) only texts whose author has this in their name, in any case; null for all
//   $from_year (number, optional) only texts of this year or later; null for all
//   $to_year (number, optional) only texts of this year or earlier; null for all
// Returns: snapshot, version, event (appears, goes or moves), hand, removed, added, hand_name; one row
//          for a base text that has the phrase, and one per operation that makes, breaks or moves it
// Cost:    linear in the corpus's operations, with one path per snapshot and two per move or swap
MATCH (c:Corpus)
WHERE ($corpus IS NULL OR c.id = $corpus) AND $phrase <> ''
WITH DISTINCT c // Keeps the planner from starting at all snapshots.
MATCH (c)-[:HAS_SNAPSHOT]->(s)
WHERE ($work IS NULL OR EXISTS { (s)<-[:HAS_PART]-(whole) WHERE whole.id = $work })
  AND ($author IS NULL OR toLower(normalize(s.author)) CONTAINS toLower(normalize($author)))
  AND ($from_year IS NULL OR s.year >= $from_year) AND ($to_year IS NULL OR s.year <= $to_year)
WITH s, size($phrase) AS width, replace(toLower($phrase), '\n', ' ') AS phrase
CALL (s, width) {
  // The base and each move are read whole.
  MATCH (s)-[:HAS_VERSION]->(v)
  OPTIONAL MATCH (v)<-[:PRODUCES]-(op)<-[:INPUT_OF]-(input)
  WITH v, op, input WHERE op IS NULL OR op.moved IS NOT NULL
  MATCH (start)<-[:STARTS_AT]-(s)-[:ENDS_AT]->(end)
  CALL (start, end, input, v) {
    UNWIND [side IN [input, v] WHERE side IS NOT NULL | side.layer] AS layer
    MATCH path = shortestPath((start)-[:NEXT*]->(end))
    WHERE all(link IN relationships(path) WHERE link.since <= layer < link.until)
    WITH layer, [segment IN nodes(path)[1..-1] | segment.text] AS pieces ORDER BY layer
    // Joins ten at a time, in rounds. A single reduce would copy the text once for each piece.
    RETURN collect(reduce(parts = pieces, round IN range(0, toInteger(log10(size(pieces) + 1))) |
      [i IN range(0, size(parts), 10) | reduce(text = '', part IN parts[i..i + 10] | text + part)]
    )[0]) AS texts
  }
  RETURN v, op, coalesce(texts[-2], '') AS old, texts[-1] AS new
  UNION ALL
  // Any other operation can make or break the phrase only within the phrase's length of itself.
  MATCH (s)-[:HAS_VERSION]->(v)<-[:PRODUCES]-(op)<-[:INPUT_OF]-(input)
  WHERE op.kind IN ['replace', 'delete', 'add-before', 'add-after']
  WITH v, op, CASE WHEN op.removed IS NULL THEN v.layer ELSE input.layer END AS layer, COLLECT {
    MATCH (op)-[use:REMOVES|ADDS]->(segment)
    WHERE type(use) = 'REMOVES' OR op.removed IS NULL
    RETURN segment ORDER BY use.offset
  } AS place
  WITH v, op,
    reduce(walk = {at: place[0], text: ''}, step IN range(1, width) |
      CASE WHEN size(walk.text) >= width THEN walk ELSE coalesce(head([here IN [walk.at] | head([
        (here)<-[link:NEXT]-(g:Segment) WHERE link.since <= layer < link.until | {at: g, text: right(g.text, width) + walk.text}
      ])]), walk) END).text AS before,
    reduce(walk = {at: place[-1], text: ''}, step IN range(1, width) |
      CASE WHEN size(walk.text) >= width THEN walk ELSE coalesce(head([here IN [walk.at] | head([
        (here)-[link:NEXT]->(g:Segment) WHERE link.since <= layer < link.until | {at: g, text: walk.text + left(g.text, width)}
      ])]), walk) END).text AS after
  RETURN v, op, before + coalesce(op.removed, '') + after AS old, before + coalesce(op.added, '') + after AS new
}
WITH s, v, op, phrase,
     [text IN [old, new] | size(split(replace(toLower(text), '\n', ' ') + '\n', phrase))] AS counts
CALL (op, phrase) {
  MATCH (op)-[use:MOVES]->(segment)
  WITH use, segment ORDER BY use.offset
  WITH use.passage AS passage, collect(segment.text) AS pieces
  WITH reduce(parts = pieces, round IN range(0, toInteger(log10(size(pieces) + 1))) |
    [i IN range(0, size(parts), 10) | reduce(text = '', part IN parts[i..i + 10] | text + part)]
  )[0] AS text
  WHERE replace(toLower(text), '\n', ' ') CONTAINS phrase
  RETURN count(*) AS moves
}
WITH s, v, op, CASE
  WHEN counts[0] < counts[1] THEN 'appears'
  WHEN counts[0] > counts[1] THEN 'goes'
  WHEN moves > 0 THEN 'moves'
END AS event
WHERE event IS NOT NULL
RETURN s.id AS snapshot, v.tag AS version, event, op.hand AS hand, op.removed AS removed, op.added AS added,
       coalesce([i IN range(0, size(coalesce(s.hands, []))) WHERE s.hands[i] = op.hand | s.hand_names[i]][0], op.hand) AS hand_name
ORDER BY snapshot, v.layer
