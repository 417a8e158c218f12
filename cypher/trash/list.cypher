// A page of the entries whose key starts with $prefix, from after the key $after.
MATCH (t:Trashed)
WHERE t.key STARTS WITH $prefix AND t.key > $after
RETURN t.key AS key, t.about AS about
ORDER BY key
LIMIT $limit
