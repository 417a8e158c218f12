// A sign of life, with new files and values. No row if the job is gone or is another runner's now.
MATCH (j:Job {id: $id})
SET j.done = j.done + 0
WITH j
WHERE j.runner = $runner
SET j += $values, j.beat = timestamp()
FOREACH (file IN $files |
  CREATE (j)-[:HAS_FILE]->(:JobFile {snapshot: file[0], token: file[1], content: file[2], made: timestamp()})
)
RETURN j.id
