"""Giving the server its password, the first time or after the file was lost."""

import secrets
import tempfile
from collections.abc import Callable
from pathlib import Path

from gve_graph.store.local import java, server_log
from gve_graph.store.local.layout import Layout, write_private


def ensure_password(layout: Layout, progress: Callable[[str], None]) -> None:
    """Make the stopped server accept the password in its file. Safe to interrupt at any step."""
    if not layout.has_password():
        if _accounts(layout).exists():
            progress("The password file is lost: setting a new password. Your data is kept.")
        _set_accounts_aside(layout)
        write_private(layout.password, secrets.token_hex(24))
    if not _accounts(layout).exists():
        _set_initial_password(layout)


def _accounts(layout: Layout) -> Path:
    return layout.data / "databases" / "system"


def _set_accounts_aside(layout: Layout) -> None:
    """Have Neo4j build its `system` database anew, which holds accounts and none of the graph.

    The usual way to reset a password, a start without authentication, would open the graph to
    everybody on the machine for a while.
    """
    parts = [_accounts(layout), layout.data / "transactions" / "system"]
    if parts := [part for part in parts if part.exists()]:
        aside = Path(tempfile.mkdtemp(prefix="old-accounts-", dir=layout.root))
        for part in parts:
            part.rename(aside / part.parent.name)


def _set_initial_password(layout: Layout) -> None:
    # Arguments show in the process list, but those in an @file do not.
    arguments = layout.conf / "password.args"
    quoted = layout.read_password().replace("\\", "\\\\").replace('"', '\\"')
    write_private(arguments, f'org.neo4j.cli.AdminTool dbms set-initial-password -- "{quoted}"\n')
    try:
        tool = java.launch(layout, ["-XX:TieredStopAtLevel=1", "-XX:+UseSerialGC", f"@{arguments}"])
        if tool.wait():
            raise server_log.failure(layout, "cannot set the private server's password")
    finally:
        arguments.unlink(missing_ok=True)
