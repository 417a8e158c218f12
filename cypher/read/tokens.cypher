// The token of each snapshot's last change. Unlike a revision, it is new after a remove and a load.
UNWIND $ids AS id
MATCH (s:Snapshot {id: id})
RETURN s.id AS id, last(s.writes) AS token
