// A page of all packed records, from after the key $after.
MATCH (r:CorpusRecord)
WHERE r.key > $after
RETURN r.key AS key, r.content AS content
ORDER BY r.key
LIMIT $limit
