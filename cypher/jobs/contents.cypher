UNWIND $elements AS element
MATCH (f) WHERE elementId(f) = element
RETURN f.snapshot AS snapshot, f.content AS content
