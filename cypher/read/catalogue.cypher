// A page of the works of $corpora (null for all), and of their snapshots that are in no work.
// Each order reads its own index, only as far as the page reaches. The order is that of
// catalogue_filtered.cypher.
MATCH (c:Corpus)
WHERE $corpora IS NULL OR c.id IN $corpora
WITH DISTINCT c, c.id AS corpus
// The other orders look for null. After a WHERE, the planner would read their whole indexes.
CALL (c, corpus) {
  WITH CASE WHEN $order = 'title' THEN corpus END AS wanted
  MATCH (n:Snapshot) USING INDEX n:Snapshot(listed_in, sort_title)
  WHERE n.listed_in = wanted AND n.sort_title IS NOT NULL
  RETURN n ORDER BY n.listed_in, n.sort_title LIMIT $offset + $limit
  UNION ALL
  WITH CASE WHEN $order = 'author' THEN corpus END AS wanted
  MATCH (n:Snapshot) USING INDEX n:Snapshot(listed_in, sort_author)
  WHERE n.listed_in = wanted AND n.sort_author IS NOT NULL
  RETURN n ORDER BY n.listed_in, n.sort_author LIMIT $offset + $limit
  UNION ALL
  // The key of an undated snapshot starts with 1, and comes last in both orders by date.
  WITH CASE WHEN $order IN ['date', 'newest'] THEN corpus END AS wanted
  MATCH (n:Snapshot) USING INDEX n:Snapshot(listed_in, sort_date)
  WHERE n.listed_in = wanted AND n.sort_date >= CASE $order WHEN 'date' THEN '' ELSE '1' END
  RETURN n ORDER BY n.listed_in, n.sort_date LIMIT $offset + $limit
  UNION ALL
  WITH CASE WHEN $order = 'newest' THEN corpus END AS wanted
  MATCH (n:Snapshot) USING INDEX n:Snapshot(listed_in, sort_date)
  WHERE n.listed_in = wanted AND n.sort_date < '1'
  RETURN n ORDER BY n.listed_in DESC, n.sort_date DESC LIMIT $offset + $limit
  UNION ALL
  WITH CASE WHEN $order = 'revision' THEN corpus END AS wanted
  MATCH (n:Snapshot) USING INDEX n:Snapshot(listed_in, operations, sort_title)
  WHERE n.listed_in = wanted AND n.operations IS NOT NULL AND n.sort_title IS NOT NULL
  RETURN n ORDER BY n.listed_in DESC, n.operations DESC, n.sort_title DESC LIMIT $offset + $limit
  UNION ALL
  WITH CASE WHEN $order = 'title' THEN corpus END AS wanted
  MATCH (n:Work) USING INDEX n:Work(listed_in, sort_title)
  WHERE n.listed_in = wanted AND n.sort_title IS NOT NULL
  RETURN n ORDER BY n.listed_in, n.sort_title LIMIT $offset + $limit
  UNION ALL
  UNWIND CASE WHEN $order <> 'title' THEN [c] ELSE [] END AS wanted
  MATCH (wanted)-[:HAS_WORK]->(n)
  RETURN n
}
CALL (n) {
  UNWIND CASE WHEN $order = 'revision' THEN [n] ELSE [] END AS whole
  MATCH (whole)-[:HAS_PART]->(s)
  RETURN sum(s.operations) AS total
}
WITH n, coalesce(n.operations, CASE WHEN $order = 'revision' THEN total END) AS operations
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
CALL (n) {
  UNWIND CASE WHEN $sums THEN [n] ELSE [] END AS whole
  MATCH (whole)-[:HAS_PART]->(s)
  RETURN sum(s.operations) AS summed
}
WITH n, operations, summed, rising, falling, COUNT { (n)-[:HAS_PART]->() } AS parts
RETURN CASE WHEN n:Work THEN 'work' ELSE 'snapshot' END AS kind, n.id AS id,
       coalesce(n.caption, n.title) AS caption, n.title AS title, n.author AS author, n.date AS date,
       coalesce(operations, CASE WHEN $sums THEN summed END) AS operations,
       CASE WHEN n:Work THEN parts END AS parts, n.work AS work, n.label AS label
ORDER BY rising, falling DESC, n.listed_in, n:Snapshot, n.id
