// The parts of each snapshot's recipe copy, and the source document, which the copy leaves out.
UNWIND $ids AS id
MATCH (s:Snapshot {id: id})
RETURN id, s.revision AS revision,
       [(s)-[:HAS_RECIPE_COPY]->(part) | [part.revision, part.content]] AS parts,
       head([(s)-[:HAS_SOURCE]->(source) | properties(source)]) AS source
