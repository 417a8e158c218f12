// Gives stored markup the label and the properties of a note.
UNWIND $notes AS row
MATCH (markup) WHERE elementId(markup) = row[0]
SET markup:Note, markup += row[1]
