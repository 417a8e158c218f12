// Hands a job that nobody runs to $runner. No row if somebody does.
MATCH (j:Job {id: $id})
SET j.done = j.done + 0
WITH j
WHERE j.state <> 'running' OR timestamp() - j.beat > $silence OR j.runner = $runner
SET j.state = 'running', j.runner = $runner, j.beat = timestamp(), j.errors = [], j.total = $total
RETURN j.id
