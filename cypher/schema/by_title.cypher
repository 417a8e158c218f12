CREATE INDEX gve_by_title IF NOT EXISTS FOR (s:Snapshot) ON (s.listed_in, s.sort_title)
