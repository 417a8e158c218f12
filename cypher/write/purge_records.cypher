// Deletes the packed records of those corpora that neither exist nor have anything in the trash.
// $deleted says that this transaction has deleted them, since newer servers still find such a node.
UNWIND $corpora AS corpus
WITH corpus, corpus + '/' AS prefix
WHERE ($deleted OR NOT EXISTS { (:Corpus {id: corpus}) })
  AND NOT EXISTS { MATCH (t:Trashed) WHERE t.key STARTS WITH prefix }
MATCH (r:CorpusRecord)
WHERE r.key STARTS WITH prefix
DELETE r
