"""What Python knows of the Cypher functions in cypher/GveFunctions.java."""

import re

FUNCTIONS = ("gve.context", "gve.covered", "gve.segments", "gve.text", "gve.version")


def missing_function(message: str) -> str | None:
    """The function of ours that Neo4j's error message says it does not know, if any."""
    found = re.match(r"Unknown function '([^']+)'", message)
    return found[1] if found and found[1] in FUNCTIONS else None
