// What the snapshots' own nodes hold of their recipes, and their places in works.
UNWIND $ids AS id
MATCH (s:Snapshot {id: id})
WHERE s.title IS NOT NULL
RETURN id, s.revision AS revision, s.operations AS operations, s.granularity AS granularity,
       s.title AS title, s.description AS description, s.extra AS extra, s.metadata AS metadata,
       s.images AS images,
       [(w)-[part:HAS_PART]->(s) | [w.about, part.position, part.label]] AS places
