// Stores packed records. One whose key is taken stays as it is.
UNWIND $records AS given
MERGE (r:CorpusRecord {key: given.key})
ON CREATE SET r.content = given.content
