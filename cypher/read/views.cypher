MATCH (v:View)
RETURN v.name AS name, v.definition AS definition
ORDER BY name
