UNWIND $keys AS key
MATCH (t:Trashed {key: key})
DELETE t
