// A page of the names that were removed, with the last revision of each.
MATCH (retired:RetiredName)
WHERE retired.name > $after
RETURN retired.name AS name, retired.revision AS revision
ORDER BY name
LIMIT $limit
