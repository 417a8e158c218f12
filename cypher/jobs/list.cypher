// The job $id, or for null all, newest first. One whose server has fallen silent is interrupted.
MATCH (j:Job)
WHERE $id IS NULL OR j.id = $id
RETURN j.id AS id, j.corpus AS corpus, j.options AS options, j.author AS author,
       toString(j.created) AS created,
       CASE WHEN j.state = 'running' AND timestamp() - j.beat > $silence THEN 'interrupted' ELSE j.state END AS state,
       j.done AS done, j.total AS total, j.errors AS errors
ORDER BY j.created DESC
