MATCH (f:GveFormat)
REMOVE f.restoring
FOREACH (given IN $tokens |
  MERGE (t:Token {name: given.name})
  SET t.hash = given.hash, t.role = given.role, t.corpora = given.corpora, t.created = datetime(given.created)
)
FOREACH (given IN $views | MERGE (v:View {name: given.name}) SET v.definition = given.definition)
