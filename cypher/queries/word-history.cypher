// Where was one word added, removed, changed or moved?
// Parameters:
//   $word (text) the word, in any case
//   $corpus (text, optional) the corpus to look in; null for all
// Returns: snapshot, version, event, hand, before, after; one row per operation
// Cost:    one look-up in the full-text index; linear in the operations that touch the word
WITH replace(replace(toLower(normalize(trim($word))), 'ſ', 's'), 'ς', 'σ') AS word
// Inside quotes, only a quote or a backslash is syntax.
WITH word, split(word, ['"', '\\', ' '])[0] AS term
CALL db.index.fulltext.queryNodes('gve_terms', '"' + term + '"') YIELD node AS op
MATCH (op)-[:PRODUCES]->(v)<-[:HAS_VERSION]-(s)
WHERE op.kind <> 'annotate' AND ($corpus IS NULL OR s.id STARTS WITH $corpus + '/')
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
       op.hand AS hand, op.words_before AS before, op.words_after AS after
ORDER BY snapshot, v.layer
