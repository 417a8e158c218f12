// Notes have their own index, so that gve_terms gives only operations and vocabularies.
CREATE FULLTEXT INDEX gve_note_terms IF NOT EXISTS FOR (n:Note) ON EACH [n.terms]
OPTIONS {indexConfig: {`fulltext.analyzer`: 'whitespace'}}
