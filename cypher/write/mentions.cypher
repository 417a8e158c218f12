// Ties markup to entities. A row has the markup, each pointer that names an entity with that one's
// key, and the other pointers or null. Markup with such others waits as an OpenMention.
UNWIND $mentions AS row
MATCH (m) WHERE elementId(m) = row[0]
FOREACH (_ IN CASE WHEN row[2] IS NOT NULL THEN [1] END |
  SET m:OpenMention, m.corpus = $corpus, m.pointers = row[2]
)
FOREACH (_ IN CASE WHEN row[2] IS NULL AND m.pointers IS NOT NULL THEN [1] END |
  REMOVE m:OpenMention, m.corpus, m.pointers
)
WITH m, row
UNWIND row[1] AS named
MATCH (e:Entity {key: named[1]})
CREATE (m)-[:MENTIONS {pointer: named[0]}]->(e)
