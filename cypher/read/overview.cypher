// The snapshots, works and entities of $corpus, and those of $stages that some snapshot has.
OPTIONAL MATCH (c:Corpus {id: $corpus})
RETURN COLLECT { MATCH (c)-[:HAS_SNAPSHOT]->(s) RETURN [s.id, s.caption, s.date] } AS texts,
  COLLECT {
    MATCH (c)-[:HAS_WORK]->(w)
    RETURN [w.about, COLLECT {
      MATCH (w)-[part:HAS_PART]->(s) RETURN [s.id, part.label] ORDER BY part.position
    }]
  } AS works,
  COLLECT {
    MATCH (c)-[:HAS_ENTITY]->(e)
    RETURN e {.id, .kind, .name, .description, .links, .implied} ORDER BY e.id
  } AS register,
  [name IN $stages WHERE EXISTS {
    MATCH (c)-[:HAS_SNAPSHOT]->()-[:HAS_VERSION]->(v) WHERE name IN [v.stage, v.tag]
  }] AS stages
