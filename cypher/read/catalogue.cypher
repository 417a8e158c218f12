// A page of the works of $corpora (null for all), and of their snapshots that are in no work.
// Each order reads its own index, only as far as the page reaches. The end is that of
// catalogue_filtered.cypher.
MATCH (c:Corpus)
WHERE $corpora IS NULL OR c.id IN $corpora
WITH DISTINCT c, c.id AS corpus
CALL (c, corpus) {
  WITH corpus WHERE $order = 'title'
  MATCH (n:Snapshot) USING INDEX n:Snapshot(listed_in, sort_title)
  WHERE n.listed_in = corpus AND n.sort_title IS NOT NULL
  RETURN n ORDER BY n.listed_in, n.sort_title LIMIT $offset + $limit
  UNION ALL
  WITH corpus WHERE $order = 'author'
  MATCH (n:Snapshot) USING INDEX n:Snapshot(listed_in, sort_author)
  WHERE n.listed_in = corpus AND n.sort_author IS NOT NULL
  RETURN n ORDER BY n.listed_in, n.sort_author LIMIT $offset + $limit
  UNION ALL
  // The key of an undated snapshot starts with 1, and comes last in both orders by date.
  WITH corpus WHERE $order IN ['date', 'newest']
  MATCH (n:Snapshot) USING INDEX n:Snapshot(listed_in, sort_date)
  WHERE n.listed_in = corpus AND n.sort_date >= CASE $order WHEN 'date' THEN '' ELSE '1' END
  RETURN n ORDER BY n.listed_in, n.sort_date LIMIT $offset + $limit
  UNION ALL
  WITH corpus WHERE $order = 'newest'
  MATCH (n:Snapshot) USING INDEX n:Snapshot(listed_in, sort_date)
  WHERE n.listed_in = corpus AND n.sort_date < '1'
  RETURN n ORDER BY n.listed_in DESC, n.sort_date DESC LIMIT $offset + $limit
  UNION ALL
  WITH corpus WHERE $order = 'revision'
  MATCH (n:Snapshot) USING INDEX n:Snapshot(listed_in, operations, sort_title)
  WHERE n.listed_in = corpus AND n.operations IS NOT NULL AND n.sort_title IS NOT NULL
  RETURN n ORDER BY n.listed_in DESC, n.operations DESC, n.sort_title DESC LIMIT $offset + $limit
  UNION ALL
  WITH corpus WHERE $order = 'title'
  MATCH (n:Work) USING INDEX n:Work(listed_in, sort_title)
  WHERE n.listed_in = corpus AND n.sort_title IS NOT NULL
  RETURN n ORDER BY n.listed_in, n.sort_title LIMIT $offset + $limit
  UNION ALL
  WITH c WHERE $order <> 'title'
  MATCH (c)-[:HAS_WORK]->(n)
  RETURN n
}
WITH n, CASE
  WHEN n:Snapshot THEN n.operations
  WHEN $order = 'revision' THEN reduce(sum = 0, count IN [(n)-[:HAS_PART]->(s) | s.operations] | sum + count)
END AS operations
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
       coalesce(operations, CASE WHEN $sums THEN reduce(sum = 0, count IN [(n)-[:HAS_PART]->(s) | s.operations] | sum + count) END) AS operations,
       CASE WHEN n:Work THEN COUNT { (n)-[:HAS_PART]->() } END AS parts, n.work AS work, n.label AS label
