CREATE INDEX gve_by_operations IF NOT EXISTS FOR (s:Snapshot) ON (s.listed_in, s.operations, s.sort_title)
