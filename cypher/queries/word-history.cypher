// Where was one word added, removed, changed or moved?
// Parameters:
//   $word (text) the word, in any case
//   $corpus (text, optional) the corpus to look in; null for all
//   $work (text, optional) only the parts of the work with this ID; null for all
//   $author (text, optional) only texts whose author has this in their name, in any case; null for all
//   $from_year (number, optional) only texts of this year or later; null for all
//   $to_year (number, optional) only texts of this year or earlier; null for all
// Returns: snapshot, version, event, hand, before, after, hand_name; one row per operation
// Cost:    one look-up in the full-text index; linear in the operations that touch the word
WITH replace(replace(toLower(normalize(trim($word))), 'ſ', 's'), 'ς', 'σ') AS word
// Inside quotes, only a quote or a backslash is syntax.
WITH word, split(word, ['"', '\\', ' '])[0] AS term
CALL db.index.fulltext.queryNodes('gve_terms', '"' + term + '"') YIELD node AS op
MATCH (op)-[:PRODUCES]->(v)<-[:HAS_VERSION]-(s)
WHERE op.kind <> 'annotate' AND ($corpus IS NULL OR s.id STARTS WITH $corpus + '/')
  AND ($work IS NULL OR EXISTS { (s)<-[:HAS_PART]-(whole) WHERE whole.id = $work })
  AND ($author IS NULL OR toLower(normalize(s.author)) CONTAINS toLower(normalize($author)))
  AND ($from_year IS NULL OR s.year >= $from_year) AND ($to_year IS NULL OR s.year <= $to_year)
WITH s, v, op, [
  words IN [op.words_before, op.words_after] |
  word IN split(replace(replace(toLower(normalize(coalesce(words, ''))), 'ſ', 's'), 'ς', 'σ'), ' ')
] AS has
WHERE has[0] OR has[1]
RETURN s.id AS snapshot, v.tag AS version,
       CASE
         WHEN NOT has[1] THEN 'removed'
         WHEN NOT has[0] THEN 'added'
         WHEN op.moved IS NULL THEN 'kept'
         ELSE 'moved'
       END AS event,
       op.hand AS hand, op.words_before AS before, op.words_after AS after,
       coalesce([i IN range(0, size(coalesce(s.hands, []))) WHERE s.hands[i] = op.hand | s.hand_names[i]][0], op.hand) AS hand_name
ORDER BY snapshot, v.layer
