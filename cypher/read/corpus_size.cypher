MATCH (c:Corpus {id: $corpus})
RETURN COUNT { (c)-[:HAS_SNAPSHOT]->() } AS snapshots
