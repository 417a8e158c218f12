// Gives empty snapshots their heading and their two ends, the first nodes that a delta refers to.
UNWIND $snapshots AS given
MATCH (s:Snapshot {id: given.id})
FOREACH (key IN [key IN keys(s) WHERE key STARTS WITH 'meta_'] | REMOVE s[key])
SET s += given.properties
CREATE (start:Start)<-[:STARTS_AT]-(s)-[:ENDS_AT]->(end:End)
CREATE (s)-[:HAS_VOCABULARY]->(:Vocabulary {terms: given.terms})
CREATE (s)-[:HAS_RECIPE_COPY]->(:RecipeCopy {revision: s.revision, content: given.copy})
FOREACH (kept IN [source IN [given.source] WHERE source IS NOT NULL] |
  CREATE (s)-[:HAS_SOURCE]->(document:SourceDocument)
  SET document = kept
)
FOREACH (position IN range(0, size(given.images) - 1) |
  CREATE (s)-[:HAS_IMAGE {position: position}]->(image:Image)
  SET image = given.images[position]
)
RETURN s.id AS id, [elementId(s), elementId(start), elementId(end)] AS known
