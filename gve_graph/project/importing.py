"""The methods of `Project` that check files and store them as snapshots."""

from __future__ import annotations

import os
from collections.abc import Iterable
from contextlib import nullcontext
from pathlib import Path

from gve_graph.files import PathLike
from gve_graph.model import names
from gve_graph.model.collector import collector_paused
from gve_graph.model.errors import InputError
from gve_graph.project.access import Progress, Subject
from gve_graph.project.results import LoadReport
from gve_graph.settings import Settings


def check(
    *paths: PathLike | Iterable[PathLike],
    from_format: str | None = None,
    encoding: str | None = None,
    strict: bool = False,
    allow_bare_branches: bool = False,
    jobs: int | None = None,
    progress: Progress | None = None,
) -> LoadReport:
    """Read and run files with no database. Faults are in the report, not raised."""
    from gve_graph.project.loading import LoadOptions, check_files

    settings = Settings.from_environment()
    options = LoadOptions(settings, from_format, encoding, strict, allow_bare_branches)
    return check_files(listed_paths(paths), options, jobs, (progress or Progress()).count)


class Importing(Subject):
    def load(
        self,
        *paths: PathLike | Iterable[PathLike],
        corpus: str = names.DEFAULT_CORPUS,
        from_format: str | None = None,
        encoding: str | None = None,
        replace: bool = False,
        keep_going: bool = False,
        granularity: str = "segment",
        strict: bool = False,
        allow_bare_branches: bool = False,
        jobs: int | None = None,
    ) -> LoadReport:
        """Store files and folders. A fault raises and stores nothing, unless `keep_going`."""
        from gve_graph.project.loading import LoadOptions, load_files

        access, listed = self._access, listed_paths(paths)
        options = LoadOptions(
            access.settings, from_format, encoding, strict, allow_bare_branches, corpus, granularity
        )
        # One file's chain is kept for later changes, so the collector would scan it at each stage.
        is_one = len(listed) == 1 and os.path.isfile(listed[0])  # noqa: PTH113 - never raises
        with collector_paused() if is_one else nullcontext():
            return load_files(access, listed, options, jobs, replace=replace, keep_going=keep_going)

    def upload(
        self,
        content: bytes,
        filename: str | None = None,
        *,
        corpus: str = names.DEFAULT_CORPUS,
        name: str | None = None,
        from_format: str | None = None,
        encoding: str | None = None,
        replace: bool = False,
        keep_going: bool = False,
        granularity: str = "segment",
        strict: bool = False,
        allow_bare_branches: bool = False,
    ) -> LoadReport:
        """As `load`, for a file's bytes, which cannot include other files. `name` renames it."""
        from gve_graph.files.finding import uploaded
        from gve_graph.project.loading import LoadOptions, load_files

        access = self._access
        options = LoadOptions(
            access.settings, from_format, encoding, strict, allow_bare_branches, corpus, granularity
        )
        file = uploaded(content, filename, name)
        return load_files(access, file, options, 1, replace=replace, keep_going=keep_going)


def listed_paths(given: Iterable[PathLike | Iterable[PathLike]]) -> list[Path]:
    """Flatten paths and lists of paths into one list, which must not be empty."""
    paths = [
        Path(path)
        for item in given
        for path in ([item] if isinstance(item, str | os.PathLike) else item)
    ]
    if not paths:
        raise InputError("no file is given", "the path of a file or a folder")
    return paths
