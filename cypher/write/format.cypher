// Takes the marker's lock and returns the version; a new database starts at $version.
MERGE (f:GveFormat {id: 'gve-graph'})
ON CREATE SET f.version = $version
SET f.version = f.version + 0
RETURN f.version AS version, f.migrating AS migrating
