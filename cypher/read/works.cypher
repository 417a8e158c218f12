// The works of $corpus, or with null those of all corpora.
MATCH (c:Corpus)-[:HAS_WORK]->(w)
WHERE $corpus IS NULL OR c.id = $corpus
RETURN w.id AS id, w.title AS title, COUNT { (w)-[:HAS_PART]->() } AS size, w.author AS author,
       w.date AS date
ORDER BY id
