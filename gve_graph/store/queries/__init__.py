"""Search, the query library, and users' own Cypher."""
