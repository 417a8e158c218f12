"""Publishes a corpus as a job, which ends in a zip file.

The site grows in a draft folder, from which the same server can resume. The zip file is stored in
the database in pieces, so any server can deliver it.
"""

import secrets
import shutil
import time
import zipfile
from collections.abc import Iterator
from pathlib import Path
from typing import IO, Any, cast

from gve_graph.export.site.edition import edition_of
from gve_graph.files.saving import ZipBuffer
from gve_graph.model.errors import InputError, NotFoundError
from gve_graph.project.access import Access
from gve_graph.project.batch.attempt import POOL, Attempt, StoppedError
from gve_graph.project.batch.site import Site

SITE = "site"

_PIECE = 1 << 20
_SECONDS_BETWEEN_REPORTS = 0.5


class SiteWork:
    def __init__(self, access: Access, corpus: str, options: dict[str, Any]) -> None:
        if options["versions"] or options["preferred"] or options["graph"]:
            problem = "a site takes no versions, preferred or graph"
            raise InputError(problem, '"edition": {"stages": ["…"]}')
        self._access = access
        self._site = Site(access, corpus, edition_of(options.get("edition", {})))
        self.size = self._site.size

    def run(self, attempt: Attempt) -> None:
        folder, reported = _draft(self._access, attempt.job), 0.0

        def count(doing: str, done: int, total: int) -> None:
            nonlocal reported
            if time.monotonic() - reported > _SECONDS_BETWEEN_REPORTS:
                attempt.advance(done=done if doing == "Publishing" else self.size)
                reported = time.monotonic()

        try:
            report = self._site.publish(folder, POOL, count)
            token = secrets.randbits(53)
            for number, piece in enumerate(_zip_pieces(folder)):
                attempt.advance([(f"{number:08}", token, piece)])
            attempt.report(report)
            attempt.advance(done=self.size)
        except StoppedError:
            if self._access.opened and not _exists(self._access, attempt.job):
                discard_draft(self._access, attempt.job)
            raise
        discard_draft(self._access, attempt.job)


def stored_zip(access: Access, job: str) -> Iterator[bytes]:
    """Yield the pieces of the newest zip file. An earlier attempt may have left more of them."""
    connection = access.connection()
    pieces = connection.rows("jobs/files", id=job)
    for piece in (piece for piece in pieces if piece["token"] == pieces[0]["token"]):
        if not (rows := connection.rows("jobs/contents", elements=[piece["element"]])):
            raise NotFoundError(f"the job {job} has been removed", "start it again")
        yield bytes(rows[0]["content"])


def discard_draft(access: Access, job: str) -> None:
    if job.isalnum():
        shutil.rmtree(_draft(access, job), ignore_errors=True)


def _draft(access: Access, job: str) -> Path:
    return access.settings.home / "sites" / job


def _exists(access: Access, job: str) -> bool:
    return bool(access.connection().rows("jobs/list", id=job, silence=0))


def _zip_pieces(folder: Path) -> Iterator[bytes]:
    buffer = ZipBuffer()
    with zipfile.ZipFile(cast(IO[bytes], buffer), "w", zipfile.ZIP_DEFLATED) as archive:
        for file in folder.rglob("*"):
            if file.is_file() and not file.name.startswith("."):
                archive.write(file, file.relative_to(folder).as_posix())
            if len(buffer) >= _PIECE:
                yield buffer.take()
    yield buffer.take()
