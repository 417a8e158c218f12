// Stores a view's definition, which is JSON, or with null removes the view.
MERGE (v:View {name: $name})
WITH v, v.definition AS earlier
SET v.definition = $definition
FOREACH (gone IN CASE WHEN $definition IS NULL THEN [v] ELSE [] END | DELETE gone)
RETURN earlier
