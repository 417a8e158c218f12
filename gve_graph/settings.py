"""The settings that every entry point shares, read from the environment."""

import os
from collections.abc import Mapping
from dataclasses import dataclass, field, fields
from pathlib import Path
from typing import TYPE_CHECKING

from gve_graph.model.errors import InputError, LimitError
from gve_graph.model.limits import DEFAULT_MAX_LINKS

if TYPE_CHECKING:
    from gve_graph.model.snapshot import Snapshot


@dataclass(frozen=True, slots=True)
class Limits:
    """These limits say how much a server allows its clients.

    An environment variable sets each one: its name in capitals, after `GVE_`.

    Attributes:
        max_body_bytes: The largest size of a request's body.
        max_operations: The largest number of operations in a request or an uploaded snapshot.
        max_text_length: The largest number of characters in a text.
        query_seconds: The longest time that a query may take.
        query_rows: The largest number of rows that a query returns.
        query_memory_mb: The most memory that a query may use, in MB.
        queries_at_once: The largest number of researchers' queries that run at the same time.
    """

    max_body_bytes: int = 100_000_000
    max_operations: int = 200_000
    max_text_length: int = 10_000_000
    query_seconds: int = 30
    query_rows: int = 10_000
    query_memory_mb: int = 500
    queries_at_once: int = 4

    @classmethod
    def from_environment(cls, environment: Mapping[str, str] = os.environ) -> "Limits":
        given = {f.name: _number(environment, f"GVE_{f.name.upper()}") for f in fields(cls)}
        return cls(**{name: value for name, value in given.items() if value})


@dataclass(frozen=True, slots=True)
class Settings:
    """These settings say where the database is, and how a project uses it.

    `Settings.from_environment(variables)` reads them from a mapping, by default `os.environ`.

    Attributes:
        home: The folder of the private server and its graph.
        cache: The folder for the private server's jars.
        uri: The address of a Neo4j server. With None, the private server is used.
        user: The account on the server at `uri`.
        password: The password of that account.
        database: The database on that server. The default is the account's home database.
        maven_url: A Maven mirror to download the jars from. The default is the public repository.
        heap_mb: The private server's largest heap, in MB. The default depends on the memory.
        max_links: The largest number of links that one snapshot may have.
        author: The name that the history records. The default is the login name.
        limits: The limits on a server's clients, or None outside a server.
        retry_seconds: How long a transaction is tried again after a temporary failure.
        java_options: Further options for the private server's Java.
        images: The folder for local page images. The default is `images` in `home`.
    """

    home: Path
    cache: Path
    uri: str | None = None
    user: str = "neo4j"
    password: str | None = field(default=None, repr=False)
    database: str | None = None
    maven_url: str | None = None
    heap_mb: int | None = None
    max_links: int = DEFAULT_MAX_LINKS
    author: str | None = None
    limits: Limits | None = None
    retry_seconds: float = 15
    java_options: tuple[str, ...] = ()
    images: Path | None = None

    @property
    def image_folder(self) -> Path:
        """This is the folder in which local page images are kept."""
        return self.images or self.home / "images"

    @classmethod
    def from_environment(cls, environment: Mapping[str, str] = os.environ) -> "Settings":
        """An empty variable counts as unset."""
        return cls(
            home=_folder(environment.get("GVE_HOME"), cache=False),
            cache=_folder(environment.get("GVE_CACHE"), cache=True),
            uri=environment.get("GVE_NEO4J_URI") or None,
            user=environment.get("GVE_NEO4J_USER") or "neo4j",
            password=environment.get("GVE_NEO4J_PASSWORD") or None,
            database=environment.get("GVE_NEO4J_DATABASE") or None,
            maven_url=environment.get("GVE_MAVEN_URL") or None,
            heap_mb=_number(environment, "GVE_HEAP_MB"),
            max_links=_number(environment, "GVE_MAX_LINKS") or DEFAULT_MAX_LINKS,
            author=environment.get("GVE_AUTHOR") or None,
            java_options=tuple(environment.get("GVE_JAVA_OPTIONS", "").split()),
            images=_folder(chosen, cache=False)
            if (chosen := environment.get("GVE_IMAGES"))
            else None,
        )


def check_request(limits: Limits, operations: int = 0, characters: int = 0) -> None:
    if operations > limits.max_operations:
        problem = f"this server takes up to {limits.max_operations:,} operations in a request"
        raise LimitError(problem, "send them in parts, or have GVE_MAX_OPERATIONS raised")
    if characters > limits.max_text_length:
        problem = f"this server takes texts of up to {limits.max_text_length:,} characters"
        raise LimitError(problem, "divide the text, or have GVE_MAX_TEXT_LENGTH raised")


def check_snapshot(limits: Limits | None, snapshot: "Snapshot") -> None:
    if limits:
        added = sum(len(operation.value or "") for operation in snapshot.operations)
        check_request(limits, len(snapshot.operations), len(snapshot.base) + added)


@dataclass(slots=True)
class Author:
    """Who makes changes. With `expects`, a snapshot must be at that revision, or 0 for absent."""

    name: str
    expects: int | None = None
    revision: int | None = None
    """The revision number of the snapshot that was last read or changed."""

    @classmethod
    def of(cls, settings: Settings) -> "Author":
        """By default the name that the user is logged in under."""
        import getpass

        try:
            name = settings.author or getpass.getuser()
        except (KeyError, OSError):
            name = "unknown"
        return cls(name.encode(errors="replace").decode())

    def reached(self, revision: int) -> None:
        self.revision = revision
        if self.expects is not None:
            self.expects = revision


def _folder(chosen: str | None, *, cache: bool) -> Path:
    if chosen:
        return Path(chosen).expanduser().absolute()
    import platformdirs

    default = platformdirs.user_cache_path if cache else platformdirs.user_data_path
    return default("gve-graph", appauthor=False)


def _number(environment: Mapping[str, str], name: str) -> int | None:
    value = environment.get(name, "").strip()
    if not value:
        return None
    if not value.isdecimal() or len(value) > 18 or not int(value):
        raise InputError(f"{name} is {value!r}", "set it to a whole number above 0, or unset it")
    return int(value)
