// A page of the works and snapshots of $corpora (null for all) that pass the filters. A part of a
// work is listed if words or its work are asked for, or if it has the author and the year and no
// work of its has them. The cost is linear in the corpora's snapshots. The order is that of
// catalogue.cypher.
MATCH (c:Corpus)
WHERE $corpora IS NULL OR c.id IN $corpora
WITH DISTINCT c
CALL (c) {
  WITH c WHERE $work IS NULL
  MATCH (c)-[:HAS_WORK|HAS_SNAPSHOT]->(n)
  RETURN n
  UNION ALL
  MATCH (c)-[:HAS_WORK]->(w:Work {id: $work})-[:HAS_PART]->(n)
  RETURN n
}
WITH n, [one IN [n] + [(whole)-[:HAS_PART]->(n) | whole] |
  coalesce(($author IS NULL OR toLower(normalize(one.author)) CONTAINS toLower(normalize($author)))
    AND ($from_year IS NULL OR one.year >= $from_year) AND ($to_year IS NULL OR one.year <= $to_year), false)
] AS fits
WHERE fits[0] AND ($words <> '' OR $work IS NOT NULL OR NOT true IN fits[1..])
WITH n, toLower(normalize(n.id + ' ' + coalesce(n.caption, n.title) + ' ' + coalesce(n.author, ''))) AS text
WHERE all(word IN split(toLower(normalize($words)), ' ') WHERE text CONTAINS word)
WITH n, coalesce(n.operations, reduce(sum = 0, count IN [(n)-[:HAS_PART]->(s) | s.operations] | sum + count)) AS operations
WHERE operations >= $min_operations
WITH n, operations, CASE $order
  WHEN 'author' THEN n.sort_author
  WHEN 'date' THEN n.sort_date
  WHEN 'newest' THEN CASE WHEN n.date IS NULL THEN n.sort_date ELSE '' END
  WHEN 'title' THEN n.sort_title
  ELSE ''
END AS rising, CASE $order
  WHEN 'newest' THEN [n.sort_date]
  WHEN 'revision' THEN [operations, n.sort_title]
  ELSE []
END AS falling
ORDER BY rising, falling DESC, n.listed_in, n:Snapshot, n.id
SKIP $offset LIMIT $limit
RETURN CASE WHEN n:Work THEN 'work' ELSE 'snapshot' END AS kind, n.id AS id,
       coalesce(n.caption, n.title) AS caption, n.title AS title, n.author AS author, n.date AS date,
       operations,
       CASE WHEN n:Work THEN COUNT { (n)-[:HAS_PART]->() } END AS parts, n.work AS work, n.label AS label
