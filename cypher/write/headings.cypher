// Changes the title, description, metadata or images of locked snapshots. place.cypher must follow.
UNWIND $snapshots AS given
MATCH (s:Snapshot {id: given.id})
SET s += given.properties
CREATE (s)-[:HAS_RECIPE_COPY]->(:RecipeCopy {revision: s.revision, content: given.part})
