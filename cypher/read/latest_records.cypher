MATCH (r:CorpusRecord)
WHERE r.key STARTS WITH $prefix
RETURN r.key AS key, r.content AS content
ORDER BY r.key DESC
LIMIT $limit
