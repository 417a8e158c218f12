"""`Project`, which the command line, the server and Python users share.

It inherits its methods from a class for each subject. Each method imports what it needs, so that
a short command starts quickly.
"""

from __future__ import annotations

import copy
from dataclasses import replace
from typing import TYPE_CHECKING, Self

from gve_graph.model import names
from gve_graph.project.access import Access, Progress
from gve_graph.project.aligning import Aligning
from gve_graph.project.cataloguing import Cataloguing
from gve_graph.project.collating import Collating
from gve_graph.project.describing import Describing
from gve_graph.project.editing import Editing
from gve_graph.project.exporting import Exporting
from gve_graph.project.history import History
from gve_graph.project.importing import Importing
from gve_graph.project.publishing import Publishing
from gve_graph.project.querying import Querying
from gve_graph.project.reading import Reading
from gve_graph.project.safekeeping import Safekeeping
from gve_graph.project.snapshots import Snapshots
from gve_graph.settings import Author, Settings

if TYPE_CHECKING:
    from gve_graph.project.batch.jobs import Jobs
    from gve_graph.project.entities import Entities
    from gve_graph.project.images import Images
    from gve_graph.project.markup import Markups
    from gve_graph.project.notes import Notes
    from gve_graph.project.standoff import Standoff
    from gve_graph.project.tokens import Tokens
    from gve_graph.project.trash import Trash
    from gve_graph.project.views import Views
    from gve_graph.project.works import Works


def connect(*, progress: Progress | None = None) -> Project:
    """Connect to the database that the environment names, or else start the private server.

    Args:
        progress: The object that receives progress reports. By default nothing is shown.

    Returns:
        A project that is connected. Close it, or use it in a `with` statement.

    Example:
        >>> with gve_graph.connect() as project:
        ...     project.text("demo/pen")
        'a cat is nice'
    """
    project = Project(progress=progress)
    project._access.database()
    return project


class Project(
    Importing,
    Collating,
    Snapshots,
    Cataloguing,
    Describing,
    Editing,
    History,
    Reading,
    Aligning,
    Exporting,
    Publishing,
    Querying,
    Safekeeping,
):
    """A project reads and changes the snapshots in one database.

    It connects on first use, and threads may share it. A snapshot's ID is `corpus/name`, and an ID
    with no `/` is in the corpus `default`.

    Args:
        settings: Where the database is. By default the settings come from the environment.
        progress: The object that receives progress reports. By default nothing is shown.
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
        """Return a project that makes changes under another name, on the same connection.

        Args:
            author: The name that the history records for each change.
            revision: The revision that the snapshot must be at, or 0 if it must not exist yet.
                Otherwise a change raises `StaleError`. By default any revision will do.
            progress: The object that receives progress reports. The default is this project's.

        Example:
            >>> mary = project.acting("Mary", revision=1)
            >>> mary.undo("demo/pen").tag
            'v6'
            >>> project.log("demo/pen")[0].author
            'Mary'
        """
        names.check_text(author, "the author's name")
        twin = copy.copy(self)
        progress = progress or self._access.progress
        twin._access = replace(self._access, author=Author(author, revision), progress=progress)
        return twin

    @property
    def revision(self) -> int | None:
        """This is the revision number of the snapshot that was last read or changed.

        Threads that need it should each use a project of their own, from `acting`.
        """
        return self._access.author.revision

    @property
    def markup(self) -> Markups:
        """These methods add, list and remove markup."""
        from gve_graph.project.markup import Markups

        return Markups(self._access)

    @property
    def notes(self) -> Notes:
        """These methods add, list and remove notes."""
        from gve_graph.project.notes import Notes

        return Notes(self._access)

    @property
    def images(self) -> Images:
        """These methods add, list and remove page images and their zones."""
        from gve_graph.project.images import Images

        return Images(self._access)

    @property
    def works(self) -> Works:
        """These methods list, make, describe and read works."""
        from gve_graph.project.works import Works

        return Works(self._access)

    @property
    def entities(self) -> Entities:
        """These methods keep the register of persons, places and the like, and mark mentions."""
        from gve_graph.project.entities import Entities

        return Entities(self._access)

    @property
    def views(self) -> Views:
        """These methods check markup out as a file, and merge the edited file back."""
        from gve_graph.project.views import Views

        return Views(self._access)

    @property
    def standoff(self) -> Standoff:
        """These methods read and write markup as standoff property lists."""
        from gve_graph.project.standoff import Standoff

        return Standoff(self._access)

    @property
    def trash(self) -> Trash:
        """These methods list, restore and delete the snapshots that were removed."""
        from gve_graph.project.trash import Trash

        return Trash(self._access)

    @property
    def tokens(self) -> Tokens:
        """These methods create, list and revoke the server's tokens."""
        from gve_graph.project.tokens import Tokens

        return Tokens(self._access)

    @property
    def jobs(self) -> Jobs:
        """These methods run batch exports in the background."""
        from gve_graph.project.batch.jobs import Jobs

        return Jobs(self._access)

    def revive(self) -> None:
        """Start the private server again if it has stopped. Any other server is left alone."""
        self._access.revive()
