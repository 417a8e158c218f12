// Records how far a migration has come. $migrating is the last snapshot done, or null at the end.
MATCH (f:GveFormat)
SET f.version = $version, f.migrating = $migrating
