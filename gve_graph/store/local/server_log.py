"""Reading what the server printed, to tell its user why it failed."""

import re

from gve_graph.model.errors import DatabaseError, printable
from gve_graph.store.local.layout import Layout

_HINTS = (
    ("heap|OutOfMemory|insufficient memory", "set GVE_HEAP_MB to a size that fits, such as 1024"),
    ("No space left|quota exceeded", "free some space on the disk that holds GVE_HOME"),
    ("FileLockException", "stop the other Neo4j that uses this folder, or set GVE_HOME to another"),
    ("Permission denied|AccessDenied", "make all files under GVE_HOME yours to write"),
)
_LAST_HINT = "read the log, and debug.log beside it; or set GVE_NEO4J_URI to use another server"


def _text(layout: Layout) -> str:
    try:
        return layout.log.read_text("utf-8", errors="replace")
    except FileNotFoundError:
        return ""


def is_still_starting(layout: Layout) -> bool:
    """Whether the server has yet to open its port. Without a log, only trying can tell."""
    return layout.log.exists() and not re.search(r"INFO +Started\.", _text(layout))


def port_was_taken(layout: Layout) -> bool:
    return bool(re.search("PortBindException|BindException|Address already in use", _text(layout)))


def failure(layout: Layout, problem: str) -> DatabaseError:
    """The problem, with the most telling line of the log and a hint that suits it."""
    lines = [line for line in _text(layout).splitlines() if line.strip()]
    # Java prints the root cause last. What the JVM itself says has no time stamp and no indent.
    causes = [line for line in lines if line.startswith("Caused by: ")]
    errors = [line for line in lines if " ERROR " in line]
    plain = [line for line in lines if not line[0].isdigit() and not line[0].isspace()]
    telling = (causes or errors or plain or [""])[-1].removeprefix("Caused by: ")
    hint = next((hint for sign, hint in _HINTS if re.search(sign, telling)), _LAST_HINT)
    quoted = f": {printable(telling[:400])}" if telling else ""
    return DatabaseError(f"{problem}{quoted} (log: {layout.log})", hint)
