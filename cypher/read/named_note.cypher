// The markup of these snapshots that is named note.
UNWIND $ids AS id
MATCH (:Snapshot {id: id})-[:HAS_MARKUP]->(markup {name: 'note'})
RETURN elementId(markup) AS element, markup.json AS json
