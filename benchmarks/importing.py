"""Reading TEI beside standoffconverter, and writing it back. No database takes part.

The collector is paused where `Project.load` and `Project.export` pause it.
"""

import re
import sys
from collections.abc import Callable, Iterable, Iterator
from functools import partial
from pathlib import Path

from lxml import etree

from benchmarks.measuring import Row, compare, rival, seconds
from gve_graph.export.pipeline import Export
from gve_graph.files.source_file import SourceFile
from gve_graph.formats.json.fingerprints import set_fingerprint
from gve_graph.model.collector import collector_paused
from gve_graph.model.errors import InputError
from gve_graph.model.operations import Feature, Index, Kind, Operation
from gve_graph.model.run.runner import Runner
from gve_graph.model.snapshot import Snapshot
from gve_graph.readers.tei import read_tei

CORPORA = Path(__file__).parents[2] / "shared" / "corpora"
_NAMESPACES = {"tei": "http://www.tei-c.org/ns/1.0"}
_WORD = re.compile(r"\w{3,}")

_Files = dict[Path, bytes]


def run() -> Iterator[Row]:
    """Both sides start from bytes in memory, and parse them."""
    files = {path: path.read_bytes() for path in sorted(CORPORA.rglob("*.xml"))}
    if not files:
        print(f"Skipping the import benchmarks: no TEI in {CORPORA}", file=sys.stderr)
        return
    yield from _writing_back(files)
    yield from _growth(files)
    if not (peer := rival("standoffconverter")):
        return

    def convert(content: bytes) -> object:
        return peer.Standoff(etree.fromstring(content), _NAMESPACES)

    accepted = {path: content for path, content in files.items() if _accepts(convert, content)}
    yield _compare(f"Read {len(accepted)} TEI files / standoffconverter", 2.5, accepted, convert)
    corpora: dict[str, _Files] = {}
    for path, content in accepted.items():
        corpora.setdefault(path.relative_to(CORPORA).parts[0], {})[path] = content
    for name, own in corpora.items():
        yield _compare(f"  of these, the {len(own)} of {name}", None, own, convert)


@collector_paused()
def _read(content: bytes) -> Runner | None:
    """Does what loading does before it stores: reads the file, and runs its operations."""
    try:
        [(_, snapshot)] = read_tei(SourceFile("a.xml", content))
    except (InputError, ValueError):
        return None
    assert isinstance(snapshot, Snapshot)
    set_fingerprint(snapshot)
    return Runner(snapshot, words=True)


def _revise(runner: Runner) -> Runner:
    """Replaces one word in every 2,000 characters, and at least one."""
    text = runner.chain.text(runner.chain.version())
    for start in reversed(range(0, len(text), 2_000)):
        if word := _WORD.search(text, start, start + 2_000):
            at = Index(word.start(), len(word[0]))
            runner.apply(
                Operation(Kind.REPLACE, at, value="new", features=(Feature("hand", "ed"),))
            )
    return runner


@collector_paused()
def _write(runners: Iterable[Runner]) -> float:
    export = Export.plan("tei-document")
    return seconds(lambda: [export.run(runner.chain, "bench/a") for runner in runners])


def _writing_back(files: _Files) -> Iterator[Row]:
    def read() -> list[Runner]:
        return list(filter(None, map(_read, files.values())))

    unchanged, revised = read(), list(map(_revise, read()))
    reading = partial(seconds, read)
    measure = f"Write {len(unchanged)} documents back / read them"
    yield compare(measure, 1, partial(_write, unchanged), reading, rounds=3)
    measure = "  the same, with a new revision in every 2,000 characters"
    yield compare(measure, 1, partial(_write, revised), reading, rounds=3)


def _growth(files: _Files) -> Iterator[Row]:
    """The text is a chapter of Walden, with its apparatus, once and ten times."""
    content = next(content for path, content in files.items() if path.parent.name == "walden")
    start, end = content.index(b"<body>") + len(b"<body>"), content.index(b"</body>")
    bodies = [content[start:end].replace(b'xml:id="', b'xml:id="c%d-' % n) for n in range(10)]
    long, short = (content[:start] + b"".join(bodies[:count]) + content[end:] for count in (10, 1))
    sides = (partial(seconds, partial(_read, each)) for each in (long, short))
    yield compare("Read ten times the text", 14, next(sides), next(sides), rounds=3)
    runners = [[_revise(runner)] for each in (long, short) if (runner := _read(each))]
    writing = partial(_write, runners[0]), partial(_write, runners[1])
    yield compare("Write back ten times the text and new revisions", 14, *writing, rounds=3)


def _accepts(convert: Callable[[bytes], object], content: bytes) -> bool:
    """It refuses a file without exactly one `text`, and lxml one that repeats an id."""
    try:
        convert(content)
    except (ValueError, etree.XMLSyntaxError):
        return False
    return True


def _compare(
    measure: str, bound: float | None, files: _Files, convert: Callable[[bytes], object]
) -> Row:
    def ours() -> None:
        for path, content in files.items():
            read_tei(SourceFile(str(path), content))

    def theirs() -> None:
        for content in files.values():
            convert(content)

    return compare(measure, bound, partial(seconds, ours), partial(seconds, theirs), rounds=15)
