MATCH (m:OpenMention {corpus: $corpus})
RETURN elementId(m) AS element, m.pointers AS pointers
