"""Reading PAGE XML and ALTO beside TEI, and refusing bad archives. No database takes part."""

import io
import sys
import tempfile
import zipfile
from collections.abc import Iterator
from functools import partial
from pathlib import Path

import gve_graph
from benchmarks.importing import CORPORA
from benchmarks.measuring import Row, compare, ratio, seconds
from gve_graph.files.source_file import SourceFile
from gve_graph.model.errors import InputError
from gve_graph.model.limits import MAX_FILE_BYTES
from gve_graph.readers import reader_for
from gve_graph.readers.xml_roots import ALTO, PAGE, kind_of

_SAMPLES = CORPORA.parent / "samples"
_MEGABYTE = 1_000_000


def run() -> Iterator[Row]:
    """All sides start from bytes in memory. No image is at hand, as none is for the TEI."""
    tei = [path.read_bytes() for path in sorted(CORPORA.rglob("*.xml"))]
    samples = [path.read_bytes() for path in sorted(_SAMPLES.rglob("*.xml"))]
    if not (tei and samples):
        print(f"Skipping the benchmarks of pages: no files in {_SAMPLES}", file=sys.stderr)
        return
    page, alto = ([each for each in samples if kind_of(each) == kind] for kind in (PAGE, ALTO))
    rounds = [[_reading(files) for files in (page, alto, tei)] for _ in range(4)][1:]
    for place, name in enumerate(("PAGE XML", "ALTO")):
        pairs = ((times[place], times[-1]) for times in rounds)
        yield ratio(f"Read a megabyte of {name} / of the sample TEI", 1, pairs)
    yield from _refusing(page)


def _reading(files: list[bytes]) -> float:
    def read() -> None:
        for content in files:
            try:
                reader_for("a.xml")(SourceFile("a.xml", content, stands_alone=True))
            except InputError:
                continue

    return seconds(read) * _MEGABYTE / sum(map(len, files))


def _refusing(pages: list[bytes]) -> Iterator[Row]:
    """Each bad archive has the sound one's pages, and one more member."""
    with tempfile.TemporaryDirectory() as folder:
        sound, large, outside = (Path(folder, f"{name}.zip") for name in ("sound", "large", "out"))
        content = io.BytesIO()
        with zipfile.ZipFile(content, "w", zipfile.ZIP_DEFLATED) as archive:
            for number, page in enumerate(pages):
                archive.writestr(f"{number}.xml", page)
        for path in (sound, large, outside):
            path.write_bytes(content.getvalue())
        with zipfile.ZipFile(outside, "a") as archive:
            archive.writestr("../last.xml", pages[0])
        with (
            zipfile.ZipFile(large, "a", zipfile.ZIP_DEFLATED, compresslevel=1) as archive,
            archive.open("last.xml", "w") as member,
        ):
            for _ in range(MAX_FILE_BYTES // _MEGABYTE + 1):
                member.write(b" " * _MEGABYTE)

        def checking(path: Path) -> float:
            def check() -> None:
                assert bool(gve_graph.check(path).errors) == (path != sound)

            return seconds(check)

        for path, fault in ((large, "past the limit"), (outside, "outside its folder")):
            measure = f"Refuse a zip that unpacks {fault} / read it without that"
            yield compare(measure, 1, partial(checking, path), partial(checking, sound), rounds=3)
