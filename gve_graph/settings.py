"""The settings that every entry point shares, read from the environment."""

import os
from collections.abc import Mapping
from dataclasses import dataclass, field
from pathlib import Path

from gve_graph.model.errors import InputError
from gve_graph.model.limits import DEFAULT_MAX_LINKS


@dataclass(frozen=True, slots=True)
class Settings:
    """Where the database is. Without `uri`, it is the private server under `home`."""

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
        )


@dataclass(slots=True)
class Author:
    """Who makes changes. With `expects`, a snapshot must be at that revision, or 0 for absent."""

    name: str
    expects: int | None = None
    revision: int | None = None
    """That of the snapshot last read or changed."""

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
