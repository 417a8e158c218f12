// Creates the snapshots that do not exist yet, with nothing in them and no writes. Each starts at
// the last revision that its name had, or at 0.
MERGE (c:Corpus {id: $corpus})
WITH c
UNWIND $ids AS id
MERGE (s:Snapshot {id: id})
ON CREATE SET s.revision = 0, s.writes = []
WITH c, s
WHERE s.revision = 0
// This is read only now, because the MERGE may have waited for a removal.
OPTIONAL MATCH (retired:RetiredName {name: s.id})
SET s.revision = coalesce(retired.revision, 0)
CREATE (c)-[:HAS_SNAPSHOT]->(s)
