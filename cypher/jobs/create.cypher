MERGE (j:Job {id: $id})
ON CREATE SET j.corpus = $corpus, j.options = $options, j.author = $author, j.total = $total,
  j.done = 0, j.errors = [], j.state = 'running', j.runner = $runner, j.beat = timestamp(),
  j.created = datetime({timezone: 'Z'})
