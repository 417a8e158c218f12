CREATE INDEX gve_works_by_title IF NOT EXISTS FOR (w:Work) ON (w.listed_in, w.sort_title)
