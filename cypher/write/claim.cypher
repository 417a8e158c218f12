// Creates the snapshots that do not exist yet, at revision 0 and with nothing in them.
MERGE (c:Corpus {id: $corpus})
WITH c
UNWIND $ids AS id
MERGE (s:Snapshot {id: id})
ON CREATE SET s.revision = 0, s.writes = []
WITH c, s
WHERE s.revision = 0
CREATE (c)-[:HAS_SNAPSHOT]->(s)
