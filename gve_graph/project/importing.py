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
    choice: str = "original",
    split: bool = False,
    jobs: int | None = None,
    progress: Progress | None = None,
) -> LoadReport:
    """Read files and run their operations, with no database.

    Args:
        *paths: The files and folders to check, or lists of them.
        from_format: The input format, such as `tei`. By default each file's extension decides.
        encoding: The code page of files that are not Unicode, such as `cp1252`.
        strict: Whether to refuse TAGML that is otherwise tolerated.
        allow_bare_branches: Whether a TAGML variation may have branches without markup.
        choice: The side of each TEI `choice` that is the text: `original` or `edited`.
        split: Whether each `TEI` in a `teiCorpus` becomes a snapshot of its own.
        jobs: The number of worker processes. The default is one for each core.
        progress: The object that receives progress reports. By default nothing is shown.

    Returns:
        A report of the sound snapshots. Faults in the files are in the report, and are not raised.

    Example:
        >>> report = gve_graph.check("lamp.gve")
        >>> len(report.snapshots), report.errors
        (1, [])
    """
    from gve_graph.project.loading import LoadOptions, check_files

    settings = Settings.from_environment()
    options = LoadOptions(
        settings, from_format, encoding, strict, allow_bare_branches, choice, split
    )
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
        choice: str = "original",
        split: bool = False,
        jobs: int | None = None,
        work: str | None = None,
    ) -> LoadReport:
        """Read files and folders, and store their texts as snapshots.

        Every file is read and run before anything is stored. So one fault stores nothing, unless
        `keep_going` is set. A snapshot is named after its file.

        Args:
            *paths: The files and folders to load, or lists of them.
            corpus: The corpus that the snapshots go into. It need not exist yet.
            from_format: The input format, such as `tei`. By default each file's extension decides.
            encoding: The code page of files that are not Unicode, such as `cp1252`.
            replace: Whether to overwrite a snapshot that has the same ID. Its history is kept.
            keep_going: Whether to store the sound snapshots when others are faulty. The faults are
                then in the report, and are not raised.
            granularity: With `segment`, a graph node holds a run of characters. With `character`,
                it holds one, which suits queries about single characters.
            strict: Whether to refuse TAGML that is otherwise tolerated.
            allow_bare_branches: Whether a TAGML variation may have branches without markup.
            choice: The side of each TEI `choice` that is the text: `original` or `edited`.
            split: Whether each `TEI` in a `teiCorpus` becomes a snapshot of its own.
            jobs: The number of worker processes. The default is one for each core.
            work: The name of a work that gets the snapshots as parts, in natural order.

        Returns:
            A report of what was stored, with any warnings.

        Raises:
            InputError: A file is faulty. Further faults are in the error's `others`.
            ConflictError: An ID is taken, and `replace` is not set.

        Example:
            >>> project.load("lamp.gve", corpus="poems").stored
            ['poems/lamp']
        """
        from gve_graph.project.loading import LoadOptions, load_files

        access, listed = self._access, listed_paths(paths)
        options = LoadOptions(
            access.settings,
            from_format,
            encoding,
            strict,
            allow_bare_branches,
            choice,
            split,
            corpus,
            granularity,
            work,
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
        choice: str = "original",
        split: bool = False,
        work: str | None = None,
    ) -> LoadReport:
        """Store the snapshots in a file's bytes, as `load` does for a path.

        The file cannot include other files.

        Args:
            content: The bytes of the file.
            filename: The file's name. Its extension gives the format, and its stem names the
                snapshot.
            corpus: The corpus that the snapshots go into. It need not exist yet.
            name: The name for the snapshot, in place of the file's stem. The file must then hold
                exactly one snapshot.
            from_format: The input format, such as `tei`. By default the extension decides.
            encoding: The code page of files that are not Unicode, such as `cp1252`.
            replace: Whether to overwrite a snapshot that has the same ID. Its history is kept.
            keep_going: Whether to store the sound snapshots when others are faulty. The faults are
                then in the report, and are not raised.
            granularity: With `segment`, a graph node holds a run of characters. With `character`,
                it holds one, which suits queries about single characters.
            strict: Whether to refuse TAGML that is otherwise tolerated.
            allow_bare_branches: Whether a TAGML variation may have branches without markup.
            choice: The side of each TEI `choice` that is the text: `original` or `edited`.
            split: Whether each `TEI` in a `teiCorpus` becomes a snapshot of its own.
            work: The name of a work that gets the snapshots as parts, in natural order.

        Example:
            >>> project.upload(b"The sea is calm.", "sea.txt", corpus="poems").stored
            ['poems/sea']
        """
        from gve_graph.files.finding import uploaded
        from gve_graph.project.loading import LoadOptions, load_files

        access = self._access
        options = LoadOptions(
            access.settings,
            from_format,
            encoding,
            strict,
            allow_bare_branches,
            choice,
            split,
            corpus,
            granularity,
            work,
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
