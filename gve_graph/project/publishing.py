"""The method of `Project` that publishes a corpus as a static site."""

from __future__ import annotations

from collections.abc import Mapping
from pathlib import Path
from typing import Any

from gve_graph.files import PathLike
from gve_graph.model import names
from gve_graph.project.access import Subject
from gve_graph.project.results import SiteReport


class Publishing(Subject):
    def publish(
        self,
        corpus: str,
        folder: PathLike,
        *,
        edition: PathLike | Mapping[str, Any] | None = None,
        base_url: str | None = None,
        jobs: int | None = None,
        scheduler: str | None = None,
    ) -> SiteReport:
        """Write a corpus as a complete edition in static files, which any web host can serve.

        Only files that are not up to date are written, and those of removed texts are deleted. A
        file that this method did not write, or that was changed since, is never touched.

        Args:
            corpus: The name of the corpus.
            folder: The folder for the site. It is made if it does not exist.
            edition: The path of an `edition.toml`, or its settings as a dictionary. In a
                dictionary, `introduction` is the Markdown itself, and no files can be named.
            base_url: The address at which the site will stand, for citations and IIIF manifests.
                It takes the place of the edition's own.
            jobs: The number of worker processes. The default is one for each core.
            scheduler: The address of a Dask scheduler, to use a cluster in place of local
                processes.

        Returns:
            A report with the counts. A text that fails is named there, and raises no error.

        Example:
            >>> project.publish("demo", "site", edition={"title": "Four examples"}).written
            4
            >>> project.publish("demo", "site", edition={"title": "Four examples"}).unchanged
            4
        """
        from gve_graph.export.site.edition import edition_of, read_edition
        from gve_graph.project.batch.site import Site
        from gve_graph.workers import pool_of

        if edition is None or isinstance(edition, Mapping):
            settings = edition_of(edition or {}, base_url)
        else:
            settings = read_edition(Path(edition), base_url)
        pool, count = pool_of(jobs, scheduler), self._access.progress.count
        site = Site(self._access, names.check_name(corpus, "corpus"), settings)
        return site.publish(Path(folder), pool, count, always=scheduler is not None)
