// The terms are folded and separated before they are stored, so the analyzer only splits.
CREATE FULLTEXT INDEX gve_terms IF NOT EXISTS FOR (n:Operation|Vocabulary) ON EACH [n.terms]
OPTIONS {indexConfig: {`fulltext.analyzer`: 'whitespace'}}
