"""`Project`, which the command line, the server and Python users share.

It inherits its methods from a class for each subject. Each method imports what it needs, so that
a short command starts quickly.
"""

from __future__ import annotations

import copy
from dataclasses import replace
from pathlib import Path
from typing import TYPE_CHECKING, Self

from gve_graph.files import PathLike
from gve_graph.model import names
from gve_graph.project.access import Access, Progress
from gve_graph.project.collating import Collating
from gve_graph.project.editing import Editing
from gve_graph.project.exporting import Exporting
from gve_graph.project.history import History
from gve_graph.project.importing import Importing
from gve_graph.project.querying import Querying
from gve_graph.project.reading import Reading
from gve_graph.project.snapshots import Snapshots
from gve_graph.settings import Author, Settings

if TYPE_CHECKING:
    from gve_graph.project.batch.jobs import Jobs
    from gve_graph.project.markup import Markups
    from gve_graph.project.standoff import Standoff
    from gve_graph.project.tokens import Tokens
    from gve_graph.project.views import Views


def connect(*, progress: Progress | None = None) -> Project:
    """Open the database that the environment names, or else start the private one."""
    project = Project(progress=progress)
    project._access.database()
    return project


class Project(Importing, Collating, Snapshots, Editing, History, Reading, Exporting, Querying):
    """The snapshots in one database. It connects on first use, and threads may share it.

    A snapshot is named `corpus/name`, and a version by its tag or stage, by default the latest.
    """

    def __init__(
        self, settings: Settings | None = None, *, progress: Progress | None = None
    ) -> None:
        settings = settings or Settings.from_environment()
        super().__init__(Access(settings, progress or Progress(), Author.of(settings)))

    def __enter__(self) -> Self:
        return self

    def __exit__(self, *exception: object) -> None:
        self.close()

    def close(self) -> None:
        """Close the connection. The private server keeps running."""
        self._access.close()

    def acting(
        self, author: str, revision: int | None = None, *, progress: Progress | None = None
    ) -> Project:
        """This project under another name in the history, on the same connection.

        With `revision`, a change raises `StaleError` unless the snapshot is at that revision.
        """
        names.check_text(author, "the author's name")
        twin = copy.copy(self)
        progress = progress or self._access.progress
        twin._access = replace(self._access, author=Author(author, revision), progress=progress)
        return twin

    @property
    def revision(self) -> int | None:
        """That of the snapshot last read or changed. Give each thread a project from `acting`."""
        return self._access.author.revision

    @property
    def markup(self) -> Markups:
        """Add, list and remove markup."""
        from gve_graph.project.markup import Markups

        return Markups(self._access)

    @property
    def views(self) -> Views:
        """Check markup layers out, and merge them back."""
        from gve_graph.project.views import Views

        return Views(self._access)

    @property
    def standoff(self) -> Standoff:
        """Read and write markup as standoff property lists."""
        from gve_graph.project.standoff import Standoff

        return Standoff(self._access)

    @property
    def tokens(self) -> Tokens:
        """Create, list and revoke the server's tokens."""
        from gve_graph.project.tokens import Tokens

        return Tokens(self._access)

    @property
    def jobs(self) -> Jobs:
        """Batch exports in the background, kept in the database."""
        from gve_graph.project.batch.jobs import Jobs

        return Jobs(self._access)

    def revive(self) -> None:
        """Start the private server again if it has gone. Any other server is left to its keeper."""
        self._access.revive()

    def backup(self, file: PathLike) -> int:
        """Write everything to a portable archive, and return the number of snapshots."""
        from gve_graph.store.backup import back_up

        return back_up(self._access.connection(), Path(file), self._access.progress.count)

    def restore(self, file: PathLike) -> int:
        """Fill a database that has no snapshots from an archive, and return their number."""
        from gve_graph.store.backup import restore

        access = self._access
        return restore(access.database, Path(file), access.author, access.progress.count)
