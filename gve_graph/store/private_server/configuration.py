"""Writes the server's settings, and chooses its port and the flags of its JVM."""

import os
import secrets
import socket
from contextlib import suppress

import psutil

from gve_graph.store.private_server.paths import IS_NAMED_BY_YEAR, ServerPaths, write_private
from gve_graph.store.private_server.process import HOST

_NEO4J_CONF = """\
# Written at every start of the server: changes to this file are lost.
server.default_listen_address={host}
server.default_advertised_address={host}
server.bolt.listen_address={host}:{port}
server.bolt.advertised_address={host}:{port}
server.http.enabled=false
server.https.enabled=false

# Nothing leaves the machine, and LOAD CSV reads neither files nor addresses.
dbms.usage_report.enabled=false
server.bolt.telemetry.enabled=false
client.allow_telemetry=false
dbms.security.allow_csv_import_from_file_urls=false
internal.dbms.cypher_ip_blocklist=0.0.0.0/0,::/0

# A version is read as a shortest path. The fallback search would take exponential time.
dbms.cypher.forbid_exhaustive_shortestpath=true

# Otherwise the transaction logs grow to three times the size of the graph.
db.tx_log.preallocate=false
db.tx_log.rotation.size=32M
db.tx_log.rotation.retention_policy=keep_none

# Otherwise every shutdown idles for ten seconds.
internal.dbms.bolt.netty_server_shutdown_quiet_period=0

server.memory.pagecache.size={page_cache_mb}m
"""
_AFTER_NEO4J_5 = """
# Otherwise the server broadcasts on the network.
server.fleet_discovery.enabled=false
dbms.fleet_manager.enabled=false

# As in these releases' own configuration.
db.query.default_language=CYPHER_25
"""


def default_heap_mb() -> int:
    return _share_of_memory(4, least=1024, most=4096)


def _share_of_memory(divisor: int, *, least: int, most: int) -> int:
    return max(least, min(most, psutil.virtual_memory().total // divisor >> 20))


def write_configuration(layout: ServerPaths, port: int) -> None:
    page_cache_mb = _share_of_memory(16, least=256, most=1024)
    layout.conf.mkdir(exist_ok=True)
    text = _NEO4J_CONF.format(host=HOST, port=port, page_cache_mb=page_cache_mb)
    write_private(layout.conf / "neo4j.conf", text + _AFTER_NEO4J_5 * IS_NAMED_BY_YEAR)


def server_flags(heap_mb: int) -> list[str]:
    opened = ("java.nio", "java.io", "sun.nio.ch")
    return [
        f"-Xmx{heap_mb}m",
        # On two cores, bulk loads take a sixth less time than with G1, and pauses hurt nobody.
        "-XX:+UseParallelGC",
        # Compiling takes up to half of a new server's time in a load, and less with smaller units.
        *("-XX:InlineSmallCode=1000", "-XX:LiveNodeCountInliningCutoff=3000"),
        # Otherwise the socket is an IPv6 one, bound to a mapped form of the loopback address.
        "-Djava.net.preferIPv4Stack=true",
        *(f"--add-opens=java.base/{package}=ALL-UNNAMED" for package in opened),
    ]


def choose_port(layout: ServerPaths) -> int:
    """The port of the last start if it is free, so that saved connections hold; else any."""
    with suppress(OSError, ValueError, OverflowError):
        return _claim(int(layout.port.read_bytes()))
    port = _free_port()
    write_private(layout.port, f"{port}\n")
    return port


def _free_port() -> int:
    """Finds a free port below the range that systems use for outgoing connections."""
    for _ in range(20):
        with suppress(OSError):
            return _claim(20_000 + secrets.randbelow(12_000))
    return _claim(0)


def _claim(port: int) -> int:
    with socket.socket() as trial:
        if os.name == "posix":
            # As the server does: connections that linger from its last run are no obstacle.
            trial.setsockopt(socket.SOL_SOCKET, socket.SO_REUSEADDR, 1)
        trial.bind((HOST, port))
        return int(trial.getsockname()[1])
