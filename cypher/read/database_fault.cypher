// Why a database has stopped working; no row if it has not.
SHOW DATABASES YIELD name, statusMessage
WHERE name = $name AND statusMessage <> ''
RETURN statusMessage
