CREATE INDEX gve_open_mentions IF NOT EXISTS FOR (m:OpenMention) ON (m.corpus)
