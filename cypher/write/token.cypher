// Creates a token unless the name is taken; the hash that comes back tells which.
MERGE (t:Token {name: $name})
ON CREATE SET t.hash = $hash, t.role = $role, t.corpora = $corpora, t.created = datetime({timezone: 'Z'})
RETURN t.hash AS hash
