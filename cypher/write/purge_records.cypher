// Deletes the packed records of those corpora that neither exist nor have anything in the trash.
UNWIND $corpora AS corpus
WITH corpus, corpus + '/' AS prefix
WHERE NOT EXISTS { (:Corpus {id: corpus}) }
  AND NOT EXISTS { MATCH (t:Trashed) WHERE t.key STARTS WITH prefix }
MATCH (r:CorpusRecord)
WHERE r.key STARTS WITH prefix
DELETE r
