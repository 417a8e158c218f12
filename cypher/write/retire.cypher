// Remembers the last revision of names that are removed, so that their numbers never repeat.
UNWIND $names AS row
MERGE (retired:RetiredName {name: row[0]})
SET retired.revision = CASE WHEN retired.revision > row[1] THEN retired.revision ELSE row[1] END
