"""The folders of the stopped server's two databases. Nothing here deletes one.

`neo4j` holds the graph. `system` holds only the accounts, and Neo4j builds it anew if it is gone.
"""

import tempfile
from collections.abc import Sequence
from pathlib import Path

from gve_graph.store.private_server import server_log
from gve_graph.store.private_server.paths import (
    DATABASE,
    ServerPaths,
    read_if_exists,
    write_private,
)
from gve_graph.store.progress import Progress

SYSTEM = "system"


def exists(layout: ServerPaths, name: str) -> bool:
    return (layout.data / "databases" / name).exists()


def set_aside(layout: ServerPaths, names: Sequence[str]) -> Path | None:
    """Moves the databases to a folder that the server ignores. Returns it, if there were any."""
    parts = [layout.data / kind / name for name in names for kind in ("databases", "transactions")]
    parts = [part for part in parts if part.exists()]
    if not parts:
        return None
    aside = Path(tempfile.mkdtemp(prefix="set-aside-", dir=layout.root))
    for part in parts:
        (aside / part.parent.name).mkdir(exist_ok=True)
        part.rename(aside / part.parent.name / part.name)
    return aside


def note_unfinished(layout: ServerPaths) -> None:
    """Note which databases the coming start will create. The note stays until one succeeds."""
    layout.data.mkdir(exist_ok=True)
    if not exists(layout, DATABASE):
        write_private(layout.unfinished, f"{SYSTEM} {DATABASE}\n")
    elif not exists(layout, SYSTEM):
        write_private(layout.unfinished, f"{SYSTEM}\n")


def clear_unfinished(layout: ServerPaths, progress: Progress) -> None:
    """Sets aside databases whose creation was interrupted, which Neo4j cannot recover."""
    if not layout.unfinished.exists():
        return
    # A server that got as far as opening its port finished them, and may hold somebody's work.
    if server_log.is_still_starting(layout):
        noted = read_if_exists(layout.unfinished).split()
        if aside := set_aside(layout, [name for name in (SYSTEM, DATABASE) if name in noted]):
            progress(f"An earlier set-up did not finish: moved what it left to {aside}")
    layout.unfinished.unlink()
