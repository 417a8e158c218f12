MATCH (r:CorpusRecord {key: $key})
DELETE r
