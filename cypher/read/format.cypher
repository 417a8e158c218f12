// The stored format's version; no row in a database that gve-graph has not written to.
MATCH (f:GveFormat)
RETURN f.version AS version, f.migrating AS migrating
