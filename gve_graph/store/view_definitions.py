"""View definitions, which a team shares. Each is JSON text."""

from gve_graph.store.database import Database


def read_definitions(database: Database) -> dict[str, str]:
    rows = database.connection.listed("read/views", "name", "definition")
    return {row["name"]: row["definition"] for row in rows}


def write_definition(database: Database, name: str, definition: str | None) -> str | None:
    """Stores a view's definition, or removes the view for None. Returns the earlier definition."""
    rows = database.change("write/view", name=name, definition=definition)
    earlier: str | None = rows[0]["earlier"]
    return earlier
