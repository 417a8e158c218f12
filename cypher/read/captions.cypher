// What the untitled parts of works are called, in $corpus or with null in all corpora.
MATCH (c:Corpus)-[:HAS_WORK]->()-[:HAS_PART]->(s)
WHERE ($corpus IS NULL OR c.id = $corpus) AND s.title = ''
RETURN DISTINCT s.id AS id, s.caption AS caption
