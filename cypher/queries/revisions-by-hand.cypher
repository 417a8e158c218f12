// How much did each hand revise?
// Parameters:
//   $corpus (text, optional) the corpus to look in; null for all
//   $work (text, optional) only the parts of the work with this ID; null for all
//   $author (text, optional) only texts whose author has this in their name, in any case; null for all
//   $from_year (number, optional) only texts of this year or later; null for all
//   $to_year (number, optional) only texts of this year or earlier; null for all
// Returns: hand (null where none is named), revisions, the characters removed and added, hand_name
// Cost:    linear in the corpus's operations; no chain is walked
MATCH (c:Corpus)
WHERE $corpus IS NULL OR c.id = $corpus
WITH DISTINCT c // Keeps the planner from starting at all snapshots.
MATCH (c)-[:HAS_SNAPSHOT]->(s)
WHERE ($work IS NULL OR EXISTS { (s)<-[:HAS_PART]-(whole) WHERE whole.id = $work })
  AND ($author IS NULL OR toLower(normalize(s.author)) CONTAINS toLower(normalize($author)))
  AND ($from_year IS NULL OR s.year >= $from_year) AND ($to_year IS NULL OR s.year <= $to_year)
WITH DISTINCT s // Narrows the snapshots before it reads further.
WITH s, [s.hands, s.hand_names] AS known
MATCH (s)-[:HAS_VERSION]->(v)<-[:PRODUCES]-(op)
WHERE op.kind <> 'annotate'
WITH op.hand AS hand, known, count(*) AS revisions,
     sum(size(op.removed)) AS removed, sum(size(op.added)) AS added
WITH hand, sum(revisions) AS revisions, sum(removed) AS removed, sum(added) AS added,
     collect(DISTINCT [i IN range(0, size(coalesce(known[0], []))) WHERE known[0][i] = hand | known[1][i]][0]) AS names
// Files may give one key to several people.
RETURN hand, revisions, removed, added,
       coalesce(reduce(text = head(names), other IN tail(names) | text + '; ' + other), hand) AS hand_name
ORDER BY revisions DESC, hand
