"""Compares an edited checkout with the chain that it came from, and merges it in memory."""

from dataclasses import replace

from gve_graph.formats.tagml.parser import parse
from gve_graph.model.chain.chain import Chain, Version, lineage
from gve_graph.model.errors import ConflictError, Location, cited
from gve_graph.model.run.runner import Runner
from gve_graph.views import checkouts
from gve_graph.views.checkout_changes import LineNumbers, compare, report
from gve_graph.views.checkouts import Header
from gve_graph.views.markup_decisions import CommitPolicy
from gve_graph.views.merging import Merger, MergeResult
from gve_graph.views.rebasing import Rebaser, plan_of


class EditedCheckout:
    """An edited file. `changes` lists what its editor did."""

    def __init__(self, source: str, path: str, base: Chain) -> None:
        """`base` is the snapshot at the revision that the file names."""
        self.header, start = checkouts.read_header(source, path)
        self._path = path
        version = self._version_in(base)
        self._was_latest = version is base.versions[-1]
        rendered = checkouts.render_chain(base, version)
        original = checkouts.body_of(rendered, self.header)
        if checkouts.checksum(original.text) != self.header.sum:
            raise unknown_origin(self.header, path)
        source = source[:start] + checkouts.with_line_ends_of(original.text, source[start:])
        new = parse(source, path, allow_bare_branches=True, start=start).document
        self._difference = compare(rendered, original, new)
        self._lines = LineNumbers(source, start, new)
        self.changes = report(self._difference, self._lines)

    def merge(
        self, runner: Runner, policy: CommitPolicy, *, moved: bool
    ) -> tuple[MergeResult, Header]:
        """Merge the changes into the runner's chain, which has `moved` if it has changed since.

        Return the result and the header for the file's next checkout. The caller sets that header's
        revision.
        """
        chain = runner.chain
        version, latest = self._version_in(chain), chain.versions[-1]
        if version and self._was_latest and version in (*lineage(latest), chain.versions[0]):
            version = latest
        master = checkouts.render_chain(chain, version)
        plan = plan_of(self._difference)
        if moved:
            rebaser = Rebaser(self._difference, master, self._locate)
            rebaser.rebase(plan, replaces=policy.replace_markup)
        merged = Merger(runner, master, plan, policy).run()
        if version and merged.operations:
            version = chain.versions[-1]
        layers = list(dict.fromkeys(self.header.layers + merged.layers))
        return merged, replace(self.header, version=version.tag if version else None, layers=layers)

    def _locate(self, offset: int) -> Location:
        return Location(self._path, self._lines.of_text(offset))

    def _version_in(self, chain: Chain) -> Version | None:
        tag = self.header.version
        if tag is not None and tag not in chain.tags:
            problem = f"{self.header.snapshot} no longer has the version {cited(tag)}"
            raise ConflictError(problem, _AGAIN, Location(self._path))
        return None if tag is None else chain.tags[tag]


_AGAIN = "check the view out again, to another file, and make your edits there"


def unknown_origin(header: Header, path: str) -> ConflictError:
    problem = (
        f"this file is not from revision {header.revision} of the {header.snapshot} that is stored"
    )
    return ConflictError(problem, _AGAIN, Location(path))
