"""Giving the server its password, the first time or after the file was lost."""

import secrets

from gve_graph.store.private_server import databases, java, server_log
from gve_graph.store.private_server.paths import ServerPaths, write_private
from gve_graph.store.progress import Progress


def ensure_password(layout: ServerPaths, progress: Progress) -> None:
    """Make the stopped server accept the password in its file. Safe to interrupt at any step."""
    if not layout.has_password():
        # The usual reset, a start without authentication, would open the graph to everybody on
        # the machine for a while. Instead, the accounts are made anew.
        if databases.set_aside(layout, [databases.SYSTEM]):
            progress("The password file is lost: setting a new password. Your data is kept.")
        write_private(layout.password, secrets.token_hex(24))
    if not databases.exists(layout, databases.SYSTEM):
        _set_initial_password(layout)


def _set_initial_password(layout: ServerPaths) -> None:
    # Arguments show in the process list, but those in an @file do not.
    arguments = layout.conf / "password.args"
    quoted = layout.read_password().replace("\\", "\\\\").replace('"', '\\"')
    write_private(arguments, f'org.neo4j.cli.AdminTool dbms set-initial-password -- "{quoted}"\n')
    try:
        flags = "-XX:TieredStopAtLevel=1", "-XX:+UseSerialGC"
        tool = java.launch(layout, [*flags, f"@conf/{arguments.name}"])
        if tool.wait():
            raise server_log.failure(layout, "cannot set the private server's password")
    finally:
        arguments.unlink(missing_ok=True)
