// Snapshots whose ID starts with $prefix, in order, from after the ID $after.
MATCH (s:Snapshot)
WHERE s.id STARTS WITH $prefix AND s.id > $after
RETURN s.id AS id, s.title AS title, s.revision AS revision, s.operations AS operations,
       s.latest AS latest, s.length AS length, last(s.writes) AS token
ORDER BY s.id
LIMIT $limit
