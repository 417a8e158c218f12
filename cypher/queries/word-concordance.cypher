// In which contexts did revisions remove, add or change one word?
// Parameters:
//   $word (text) the word, in any case
//   $corpus (text, optional) the corpus to look in; null for all
//   $hand (text, optional) only the revisions of this hand; null for all
//   $width (number, default 30) how many characters to give on either side, up to 500
//   $work (text, optional) only the parts of the work with this ID; null for all
//   $author (text, optional) only texts whose author has this in their name, in any case; null for all
//   $from_year (number, optional) only texts of this year or later; null for all
//   $to_year (number, optional) only texts of this year or earlier; null for all
// Returns: snapshot, version, hand, left, removed, added, right, hand_name; one row per operation,
//          as the text stood when it was made
// Cost:    one look-up in the full-text index; linear in the operations that touch the word
WITH replace(replace(toLower(normalize(trim($word))), 'ſ', 's'), 'ς', 'σ') AS word,
     CASE WHEN $width < 500 THEN $width ELSE 500 END AS width
// Inside quotes, only a quote or a backslash is syntax.
WITH word, width, split(word, ['"', '\\', ' '])[0] AS term
CALL db.index.fulltext.queryNodes('gve_terms', '"' + term + '"') YIELD node AS op
MATCH (input)-[:INPUT_OF]->(op)-[:PRODUCES]->(v)<-[:HAS_VERSION]-(s)
WHERE ($corpus IS NULL OR s.id STARTS WITH $corpus + '/') AND ($hand IS NULL OR op.hand = $hand)
  AND ($work IS NULL OR EXISTS { (s)<-[:HAS_PART]-(whole) WHERE whole.id = $work })
  AND ($author IS NULL OR toLower(normalize(s.author)) CONTAINS toLower(normalize($author)))
  AND ($from_year IS NULL OR s.year >= $from_year) AND ($to_year IS NULL OR s.year <= $to_year)
  AND any(words IN [op.words_before, op.words_after] WHERE
          word IN split(replace(replace(toLower(normalize(words)), 'ſ', 's'), 'ς', 'σ'), ' '))
  AND op.kind IN ['replace', 'delete', 'add-before', 'add-after']
WITH s, v, op, width, CASE WHEN op.removed IS NULL THEN v.layer ELSE input.layer END AS layer, COLLECT {
  MATCH (op)-[use:REMOVES|ADDS]->(segment)
  WHERE type(use) = 'REMOVES' OR op.removed IS NULL
  RETURN segment ORDER BY use.offset
} AS place
// Each side walks outwards, a segment at a time, until it has enough characters.
WITH s, v, op, width,
  reduce(walk = {at: place[0], text: ''}, step IN range(1, width) |
    CASE WHEN size(walk.text) >= width THEN walk ELSE coalesce(head([here IN [walk.at] | head([
      (here)<-[link:NEXT]-(g:Segment) WHERE link.since <= layer < link.until | {at: g, text: right(g.text, width) + walk.text}
    ])]), walk) END) AS before,
  reduce(walk = {at: place[-1], text: ''}, step IN range(1, width) |
    CASE WHEN size(walk.text) >= width THEN walk ELSE coalesce(head([here IN [walk.at] | head([
      (here)-[link:NEXT]->(g:Segment) WHERE link.since <= layer < link.until | {at: g, text: walk.text + left(g.text, width)}
    ])]), walk) END) AS after
RETURN s.id AS snapshot, v.tag AS version, op.hand AS hand, right(before.text, width) AS left,
       op.removed AS removed, op.added AS added, left(after.text, width) AS right,
       coalesce([i IN range(0, size(coalesce(s.hands, []))) WHERE s.hands[i] = op.hand | s.hand_names[i]][0], op.hand) AS hand_name
ORDER BY snapshot, v.layer
