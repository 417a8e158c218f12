CREATE INDEX gve_by_author IF NOT EXISTS FOR (s:Snapshot) ON (s.listed_in, s.sort_author)
