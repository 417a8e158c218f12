UNWIND $keys AS key
MATCH (t:Trashed {key: key})
RETURN key, t.about AS about, t.content AS content
