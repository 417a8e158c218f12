// Which mentions of persons, places or other entities did a revision remove or add?
// Parameters:
//   $corpus (text, optional) the corpus to look in; null for all
//   $entity (text, optional) only the mentions of the entity with this ID; null for all
//   $kind (text, optional) only entities of this kind, such as person or place; null for all
//   $hand (text, optional) only the revisions of this hand; null for all
//   $work (text, optional) only the parts of the work with this ID; null for all
//   $author (text, optional) only texts whose author has this in their name, in any case; null for all
//   $from_year (number, optional) only texts of this year or later; null for all
//   $to_year (number, optional) only texts of this year or earlier; null for all
// Returns: entity, name, event (removed or added), passage, snapshot, version, hand, hand_name, work,
//          label, date; one row per mention and operation that takes the last of its text away,
//          or writes the first of it; replacing all of its text does both
// Cost:    linear in the corpus's markup, and in the operations on its mentions; no chain is walked
MATCH (c:Corpus)
WHERE $corpus IS NULL OR c.id = $corpus
WITH DISTINCT c // Keeps the planner from starting at all snapshots.
MATCH (c)-[:HAS_SNAPSHOT]->(s)
WHERE ($work IS NULL OR EXISTS { (s)<-[:HAS_PART]-(whole) WHERE whole.id = $work })
  AND ($author IS NULL OR toLower(normalize(s.author)) CONTAINS toLower(normalize($author)))
  AND ($from_year IS NULL OR s.year >= $from_year) AND ($to_year IS NULL OR s.year <= $to_year)
CALL (s) { // Grouping the whole corpus at once would hold it in memory.
  MATCH (s)-[:HAS_MARKUP]->(m)-[:MENTIONS]->(e)
  WHERE ($entity IS NULL OR e.id = $entity) AND ($kind IS NULL OR e.kind = $kind)
  WITH DISTINCT m, e
  MATCH (m)-[covers:COVERS]->(segment)<-[use:REMOVES|ADDS]-(op)
  WHERE $hand IS NULL OR op.hand = $hand
  MATCH (input)-[:INPUT_OF]->(op)-[:PRODUCES]->(v)
  // On the other side of the operation, the mention has no text, or only what replaces this.
  WITH m, e, op, v, covers, segment, use,
       CASE type(use) WHEN 'REMOVES' THEN [input.layer, v.layer] ELSE [v.layer, input.layer] END AS sides
  WHERE covers.since <= sides[0] < covers.until
    AND NOT EXISTS {
      MATCH (m)-[other:COVERS]->(kept)
      WHERE other.since <= sides[1] < other.until AND NOT (op)-[:REMOVES|ADDS]->(kept)
    }
  WITH m, e, op, v, segment, use ORDER BY use.offset
  RETURN m, e, op, v, CASE type(use) WHEN 'REMOVES' THEN 'removed' ELSE 'added' END AS event,
         collect(segment.text) AS pieces
}
// Joins ten at a time, in rounds. A single reduce would copy the text once for each piece.
WITH s, m, e, op, v, event, reduce(parts = pieces, round IN range(0, toInteger(log10(size(pieces) + 1))) |
  [i IN range(0, size(parts), 10) | reduce(text = '', part IN parts[i..i + 10] | text + part)]
)[0] AS passage
RETURN e.id AS entity, e.name AS name, event, passage, s.id AS snapshot, v.tag AS version, op.hand AS hand,
       coalesce([i IN range(0, size(coalesce(s.hands, []))) WHERE s.hands[i] = op.hand | s.hand_names[i]][0], op.hand) AS hand_name,
       s.work AS work, s.label AS label, s.date AS date
ORDER BY snapshot, v.layer, event DESC, m.number, entity
