"""Finds the text that a property list was made for, in the snapshot or in its history."""

from dataclasses import replace

from gve_graph.formats.json.stored_snapshots import snapshot_of
from gve_graph.formats.standoff.editions import described_version, edition_name
from gve_graph.formats.standoff.list_files import ListFile
from gve_graph.model.chain.chain import Chain, Version
from gve_graph.model.errors import InputError, Location, NotFoundError
from gve_graph.model.run.runner import Runner
from gve_graph.project.access import Access


def origin_of(
    access: Access, snapshot_id: str, file: ListFile, chain: Chain, named: str | None
) -> tuple[Version | None, str]:
    """Return the version that a list was made for, or None if that is gone, and its text."""
    edition = file.listed.edition
    version = described_version(chain, edition) if named is None else chain.version(named)
    if version is None:
        return None, _earlier_text(access, snapshot_id, file)
    text = chain.text(version)
    if not edition.fits(text):
        problem = f"the list describes another text than that of {named}"
        raise InputError(problem, "leave --from out", Location(file.path))
    return version, text


def _earlier_text(access: Access, snapshot_id: str, file: ListFile) -> str:
    """Find the text that a list describes in the history of the snapshot that it names."""
    from gve_graph.store.history import read_revision

    edition = file.listed.edition
    problem = "the list does not say which version it describes"
    if edition.sha256:
        problem = f"the list describes {edition_name(edition)}, whose text is not in {snapshot_id}"
    if edition.revision and edition.snapshot == snapshot_id:
        try:
            document = read_revision(access.connection(), snapshot_id, edition.revision)
        except NotFoundError:
            pass
        else:
            snapshot = replace(snapshot_of(document), markup=None)
            chain = Runner(snapshot, max_links=access.settings.max_links).chain
            if version := described_version(chain, edition):
                return chain.text(version)
    hint = "name the version with --from, or give the text that it was made for with --text"
    raise InputError(problem, hint, Location(file.path))
