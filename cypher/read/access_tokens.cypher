// The tokens with these hashes, or for null all.
MATCH (t:Token)
WHERE $hashes IS NULL OR t.hash IN $hashes
RETURN t.name AS name, t.role AS role, t.corpora AS corpora, toString(t.created) AS created, t.hash AS hash
ORDER BY name
