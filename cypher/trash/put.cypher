// Stores entries of the trash. A key is the snapshot's ID, its revision and a token, with / between.
UNWIND $entries AS entry
MERGE (t:Trashed {key: entry.key})
SET t.about = entry.about, t.content = entry.content
