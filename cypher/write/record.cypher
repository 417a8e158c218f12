// Adds the entry of the history for the revision that each snapshot has now.
// An edit also adds its part to the copy of the recipe.
UNWIND $entries AS entry
MATCH (s:Snapshot {id: entry.id})
CREATE (s)-[:HAS_REVISION]->(:Revision {
  revision: s.revision, action: $action, author: $author, created: datetime({timezone: 'Z'}),
  summary: entry.summary, operations: s.operations, back: entry.back
})
WITH s WHERE $part IS NOT NULL
CREATE (s)-[:HAS_RECIPE_COPY]->(:RecipeCopy {revision: s.revision, content: $part})
