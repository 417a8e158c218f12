// The works of $corpus that list any of $names, each with the name, position and label of those.
MATCH (:Corpus {id: $corpus})-[:HAS_WORK]->(w)
WITH w.about AS about, w.parts AS parts, w.labels AS labels
WITH about, [n IN range(0, size(parts) - 1) WHERE parts[n] IN $names | [parts[n], n, labels[n]]] AS found
WHERE size(found) > 0 AND about IS NOT NULL
RETURN about, found
