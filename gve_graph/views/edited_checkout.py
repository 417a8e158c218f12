"""An edited checkout, set against the chain that it came from. Nothing here needs a database."""

from dataclasses import replace

from gve_graph.formats.tagml.parser import parse
from gve_graph.model.chain.chain import Chain, Version, lineage
from gve_graph.model.errors import ConflictError, Location, cited
from gve_graph.model.run.runner import Runner
from gve_graph.views import checkouts
from gve_graph.views.checkout_changes import LineNumbers, compare, report
from gve_graph.views.checkouts import Header
from gve_graph.views.markup_decisions import CommitPolicy
from gve_graph.views.merging import MergeResult, merge
from gve_graph.views.rebasing import rebase


class EditedCheckout:
    def __init__(self, source: str, path: str, base: Chain) -> None:
        """`base` is the snapshot at the revision that the file names."""
        self.header, start = checkouts.read_header(source, path)
        self._path = path
        version = self._version_in(base)
        self._was_latest = version is base.versions[-1]
        self._base = checkouts.render_chain(base, version)
        original = checkouts.body_of(self._base, self.header)
        if checkouts.checksum(original.text) != self.header.sum:
            raise unknown_origin(self.header, path)
        source = source[:start] + checkouts.with_line_ends_of(original.text, source[start:])
        old = parse(original.text, allow_bare_branches=True).document
        new = parse(source, path, allow_bare_branches=True, start=start).document
        self._origins = dict(zip(old.marks, original.marks, strict=True))
        self._difference = compare(old, new, self._base.document)
        self._lines = LineNumbers(source, start, new)
        self.changes = report(self._difference, self._lines)

    def merge(
        self, runner: Runner, policy: CommitPolicy, *, moved: bool
    ) -> tuple[MergeResult, Header]:
        """Also gives the header for the file's next checkout, but for its revision."""
        chain = runner.chain
        version, latest = self._version_in(chain), chain.versions[-1]
        if version and self._was_latest and version in (*lineage(latest), chain.versions[0]):
            version = latest
        master = checkouts.render_chain(chain, version)
        plan = rebase(
            self._difference,
            self._origins,
            self._base,
            master if moved else None,
            lambda offset: Location(self._path, self._lines.of_text(offset)),
            replaces=policy.replace_markup,
        )
        merged = merge(runner, master, plan, policy)
        if version and merged.operations:
            version = chain.versions[-1]
        layers = list(dict.fromkeys(self.header.layers + merged.layers))
        return merged, replace(self.header, version=version.tag if version else None, layers=layers)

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
