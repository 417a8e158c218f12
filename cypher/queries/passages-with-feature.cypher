// Which passages were given a node feature?
// Parameters:
//   $name (text) the feature's name
//   $value (text, optional) its value; null for any
//   $corpus (text, optional) the corpus to look in; null for all
//   $work (text, optional) only the parts of the work with this ID; null for all
//   $author (text, optional) only texts whose author has this in their name, in any case; null for all
//   $from_year (number, optional) only texts of this year or later; null for all
//   $to_year (number, optional) only texts of this year or earlier; null for all
// Returns: snapshot, version (in which it was set), kind, value, passage
// Cost:    linear in the corpus's operations and node features; no chain is walked
MATCH (c:Corpus)
WHERE $corpus IS NULL OR c.id = $corpus
WITH DISTINCT c // Keeps the planner from starting at all snapshots.
MATCH (c)-[:HAS_SNAPSHOT]->(s)
WHERE ($work IS NULL OR EXISTS { (s)<-[:HAS_PART]-(whole) WHERE whole.id = $work })
  AND ($author IS NULL OR toLower(normalize(s.author)) CONTAINS toLower(normalize($author)))
  AND ($from_year IS NULL OR s.year >= $from_year) AND ($to_year IS NULL OR s.year <= $to_year)
WITH s ORDER BY s.id
CALL (s) { // Grouping or sorting the whole corpus at once would hold it in memory.
  MATCH (s)-[:HAS_VERSION]->(v)<-[:PRODUCES]-(op)
  MATCH (op)<-[f:HAS_FEATURE {name: $name}]-(segment)
  WHERE f.since = v.layer AND ($value IS NULL OR f.value = $value)
  MATCH (op)-[use:REMOVES|ADDS|MOVES|ANNOTATES]->(segment)
  WITH v, op, f, segment, use ORDER BY use.passage, use.offset
  WITH v, op, f.position AS position, f.value AS value, use.passage AS part,
       collect(segment.text) AS pieces
  ORDER BY v.layer, position, part
  // Joins ten at a time, in rounds. A single reduce would copy the text once for each piece.
  RETURN v, op, value, reduce(parts = pieces, round IN range(0, toInteger(log10(size(pieces) + 1))) |
    [i IN range(0, size(parts), 10) | reduce(text = '', part IN parts[i..i + 10] | text + part)]
  )[0] AS passage
}
RETURN s.id AS snapshot, v.tag AS version, op.kind AS kind, value, passage
