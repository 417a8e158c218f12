MATCH (t:Token {name: $name})
DELETE t
