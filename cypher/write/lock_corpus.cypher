// Makes changes to a corpus's works and register take turns. Creates the corpus if need be.
MERGE (c:Corpus {id: $corpus})
SET c.locked = true
WITH c
REMOVE c.locked
