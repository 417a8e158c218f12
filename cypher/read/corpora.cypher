MATCH (c:Corpus)
RETURN c.id AS id
ORDER BY id
