CREATE INDEX gve_by_date IF NOT EXISTS FOR (s:Snapshot) ON (s.listed_in, s.sort_date)
