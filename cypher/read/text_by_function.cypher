// The row of read/text without the IDs, and quicker, on a server that has the functions.
MATCH (s:Snapshot {id: $id})
WITH s.revision AS revision, gve.version(s, $name) AS v
RETURN v.tag AS tag, v.length AS length, revision, [gve.text(v)] AS pieces
