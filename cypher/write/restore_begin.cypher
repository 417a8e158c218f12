// Marks an empty database as being restored from $archive. No row if it holds anything else.
MATCH (f:GveFormat)
SET f.version = f.version + 0
WITH f
WHERE f.restoring = $archive OR NOT EXISTS { (:Snapshot) }
SET f.restoring = $archive
RETURN f.restoring
