// How do a text's length and vocabulary change from stage to stage?
// Parameters:
//   $snapshot (text) the snapshot's ID, as in demo/pen
// Returns: version, stage, characters, words, vocabulary (its distinct words, in lower case), and
//          how many of those were gained and lost since the stage that it descends from; one row
//          for the base text and one per stage
// Cost:    one path through the text and one through the version tree per stage
MATCH (start)<-[:STARTS_AT]-(s:Snapshot {id: $snapshot})-[:ENDS_AT]->(end)
CALL (s) {
  MATCH (s)-[:HAS_VERSION]->(v)
  WHERE v.stage IS NOT NULL OR v.layer = 0
  WITH v ORDER BY v.layer
  WITH v.stage AS stage, head(collect(v)) AS first ORDER BY first.layer
  RETURN collect(first) AS stages
}
CALL (start, end, stages) {
  UNWIND stages AS v
  MATCH path = shortestPath((start)-[:NEXT*]->(end))
  WHERE all(link IN relationships(path) WHERE link.since <= v.layer < link.until)
  WITH v, [segment IN nodes(path)[1..-1] | segment.text] AS pieces
  // Joins ten at a time, in rounds. A single reduce would copy the text once for each piece.
  WITH v, reduce(parts = pieces, round IN range(0, toInteger(log10(size(pieces) + 1))) |
    [i IN range(0, size(parts), 10) | reduce(text = '', part IN parts[i..i + 10] | text + part)]
  )[0] AS text
  UNWIND split(replace(toLower(normalize(text)), '\n', ' '), ' ') AS token
  WITH v, token, count(*) AS times
  // Spaces take the place of punctuation, and surround each character of a script that has none.
  WITH v, times, CASE WHEN token =~ '[a-z]*' THEN [token] ELSE [i IN range(0, size(token) - 1) | CASE
    WHEN substring(token, i, 1) =~ '[\\p{IsHan}\\p{IsHiragana}\\p{IsKatakana}\\p{IsYi}\\p{IsThai}\\p{IsLao}\\p{IsKhmer}\\p{IsMyanmar}\\x{1F300}-\\x{1FAFF}&&[\\p{L}\\p{So}]]'
      THEN ' ' + substring(token, i, 1) + ' '
    WHEN substring(token, i, 1) =~ '[\\p{L}\\p{N}\\p{M}\\xAD\\x{200C}\\x{200D}]'
      OR substring(' ' + token, i, 3) =~ '[\\p{L}\\p{N}\\p{M}][\'’][\\p{L}\\p{N}]|\\d[.,]\\d'
      THEN substring(token, i, 1)
    ELSE ' '
  END] END AS pieces
  UNWIND split(reduce(parts = pieces, round IN range(0, toInteger(log10(size(pieces) + 1))) |
    [i IN range(0, size(parts), 10) | reduce(text = '', part IN parts[i..i + 10] | text + part)]
  )[0], ' ') AS word
  WITH word, v, sum(times) AS times WHERE word =~ '[^\\p{M}\\p{Cf}].*'
  WITH word, collect(v) AS holders, collect([v, times]) AS counts
  RETURN collect({holders: holders, counts: counts}) AS vocabulary
}
UNWIND stages AS v
CALL (v, stages) {
  WITH stages[0] AS base WHERE v <> stages[0]
  MATCH lineage = shortestPath((v)<-[:PRODUCES|INPUT_OF*]-(base))
  RETURN head(collect(head([node IN nodes(lineage)[1..] WHERE node IN stages]))) AS earlier
}
RETURN v.tag AS version, v.stage AS stage, v.length AS characters,
       reduce(n = 0, word IN vocabulary | n + coalesce(head([one IN word.counts WHERE one[0] = v])[1], 0)) AS words,
       size([word IN vocabulary WHERE v IN word.holders]) AS vocabulary,
       size([word IN vocabulary WHERE v IN word.holders AND NOT earlier IN word.holders]) AS gained,
       size([word IN vocabulary WHERE earlier IN word.holders AND NOT v IN word.holders]) AS lost
