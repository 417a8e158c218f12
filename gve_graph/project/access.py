"""This module has what all parts of a `Project` share: the database, the author and progress."""

from __future__ import annotations

import threading
from collections.abc import Callable
from dataclasses import dataclass, field
from typing import TYPE_CHECKING

from gve_graph.model import names
from gve_graph.settings import Author, Settings

if TYPE_CHECKING:
    from gve_graph.files.image_folder import ImageFolder
    from gve_graph.files.keeping import Keeper
    from gve_graph.model.chain.chain import Chain
    from gve_graph.store.connection import Connection
    from gve_graph.store.database import Database
    from gve_graph.store.writing import Writer

Counter = Callable[[str, int, int], None]
"""A counter is called with what is being done, how many are done, and how many there are."""


class Progress:
    """A `Progress` receives progress reports and warnings.

    This class shows nothing. To show them, give a project an instance of a subclass.
    """

    def note(self, line: str) -> None:
        """Receive a message, such as that the private server starts or where a file was kept.

        Args:
            line: The message.
        """

    def warn(self, line: str) -> None:
        """Receive a warning about something that did not stop the work, and pass it to `note`.

        Args:
            line: The warning.
        """
        self.note(f"Warning: {line}")

    def count(self, doing: str, done: int, total: int) -> None:
        """Receive a report of how far a load, a batch export, a backup or a restore has come.

        Args:
            doing: What is being done, such as `Reading` or `Storing`.
            done: The number of files or snapshots that are done.
            total: The number of files or snapshots in all.
        """


@dataclass(slots=True)
class Access:
    """An `Access` holds the settings, the author and the database, which opens on first use.

    Copies that `dataclasses.replace` makes share the database.
    """

    settings: Settings
    progress: Progress
    author: Author
    opened: list[Database] = field(default_factory=list)
    lock: threading.Lock = field(default_factory=threading.Lock)

    def database(self) -> Database:
        with self.lock:
            if not self.opened:
                from gve_graph.store.database import Database

                self.opened.append(Database(self.settings, self.progress.note))
            return self.opened[0]

    def connection(self) -> Connection:
        return self.database().connection

    def writer(self) -> Writer:
        return self.database().writer(self.author)

    def keeper(self) -> Keeper:
        from gve_graph.files.keeping import Keeper

        return Keeper(self.settings.home, self.progress.note)

    def image_folder(self) -> ImageFolder:
        from gve_graph.files.image_folder import ImageFolder

        return ImageFolder(self.settings.image_folder)

    def chain(self, snapshot: str) -> Chain:
        """Read a snapshot's chain from the graph, and set `author.revision` to its revision."""
        from gve_graph.store.chains import read_chain

        chain, row = read_chain(self.connection(), names.snapshot_id(snapshot))
        self.author.revision = row["revision"]
        return chain

    def revive(self) -> None:
        """Start the private server again if it has gone, and follow it to a new port."""
        if self.settings.uri is None:
            from gve_graph.store.private_server import PrivateServer

            uri = PrivateServer(self.settings, self.progress.note).start().uri
            if any(database.connection.settings.uri != uri for database in self.opened):
                self.close()

    def close(self) -> None:
        with self.lock:
            while self.opened:
                self.opened.pop().close()


class Subject:
    """The base of each class that holds the methods on one subject, such as history or markup.

    `Project` inherits from some of these classes, and returns the others from its properties.
    """

    def __init__(self, access: Access) -> None:
        self._access = access
