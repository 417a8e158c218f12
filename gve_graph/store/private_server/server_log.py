"""Reading what the server printed, to tell its user why it failed."""

import re

from gve_graph.model.errors import DatabaseError, printable
from gve_graph.store.private_server.paths import ServerPaths, read_if_exists

FULL_DISK = "No space left|quota exceeded|not enough space"
_HINTS = (
    ("heap|OutOfMemory|insufficient memory", "set GVE_HEAP_MB to a size that fits, such as 1024"),
    (FULL_DISK, "free some space on the disk that holds GVE_HOME"),
    ("FileLockException", "stop the other Neo4j that uses this folder, or set GVE_HOME to another"),
    ("Permission denied|AccessDenied", "make all files under GVE_HOME yours to write"),
    (r"java\.dll|jvm\.cfg", "install gve-graph in a folder whose path has only ASCII letters"),
    # Java cannot load classes from a path with characters beyond U+FFFF.
    ("decoding percent encoded", "set GVE_CACHE to a folder with no emoji in its path"),
)
_LAST_HINT = "read the log, and debug.log beside it; or set GVE_NEO4J_URI to use another server"


def is_still_starting(layout: ServerPaths) -> bool:
    """Whether the server has yet to open its port. Without a log, only trying can tell."""
    return layout.log.exists() and not re.search(r"INFO +Started\.", read_if_exists(layout.log))


def port_was_taken(layout: ServerPaths) -> bool:
    return "BindException" in read_if_exists(layout.log)


def full_disk(layout: ServerPaths) -> DatabaseError:
    return DatabaseError(
        f"the disk that holds {layout.root} is full",
        "free some space, and run the command again; all that was stored is kept",
    )


def no_answer(layout: ServerPaths, refusal: str) -> DatabaseError:
    """Makes the error for a server that runs without its database, from the debug log."""
    log = layout.log.with_name("debug.log")
    this_run = read_if_exists(log).rpartition("Logging config in use")[2]
    reason = (re.findall("^Caused by: (.+)", this_run, re.MULTILINE) or [refusal])[-1]
    return DatabaseError(
        f"the private server runs but does not answer: {printable(reason[:400])} (log: {log})",
        f"{_hint(reason) or 'read the log'}, then run `gve db stop` and try again",
    )


def _hint(line: str) -> str | None:
    return next((hint for sign, hint in _HINTS if re.search(sign, line)), None)


def failure(layout: ServerPaths, problem: str) -> DatabaseError:
    """Makes an error from the problem, the log's most useful line, and a hint that suits it."""
    lines = [line for line in read_if_exists(layout.log).splitlines() if line.strip()]
    # Java prints the root cause last. What the JVM itself says has no time stamp and no indent.
    causes = [line for line in lines if line.startswith("Caused by: ")]
    errors = [line for line in lines if " ERROR " in line]
    plain = [line for line in lines if not line[0].isdigit() and not line[0].isspace()]
    telling = (causes or errors or plain or [""])[-1].removeprefix("Caused by: ")
    quoted = f": {printable(telling[:400])}" if telling else ""
    return DatabaseError(f"{problem}{quoted} (log: {layout.log})", _hint(telling) or _LAST_HINT)
