MATCH (f:GveFormat)
SET f.version = $version
