"""Reading a novel's tracked changes, beside the same as TEI and beside a tenth of it."""

import random
from collections.abc import Iterator
from datetime import datetime, timedelta
from functools import partial

from benchmarks.measuring import GROWTH, Row, compare, seconds
from benchmarks.workloads import prose
from gve_graph.export import render
from gve_graph.export.docx.package import packed
from gve_graph.files.source_file import SourceFile
from gve_graph.model.run.runner import Runner
from gve_graph.model.snapshot import Heading, Snapshot
from gve_graph.readers import reader_for

_CHANGES_PER_PARAGRAPH = 5
_AUTHORS = ("Ann Lee", "Ben Hart", "Cy Moss")


def run() -> Iterator[Row]:
    """Every side starts from bytes in memory, and ends with a snapshot."""
    whole, tenth = novel(10_000), novel(1_000)
    chain = Runner(_read("novel.docx", whole)).chain
    tei = render(chain, "bench/novel", "tei-document").encode()
    word, as_tei, small = (
        partial(seconds, partial(_read, name, content))
        for name, content in (("novel.docx", whole), ("novel.xml", tei), ("tenth.docx", tenth))
    )
    yield compare("Read a .docx with 10,000 changes / its tei-document", 1.5, word, as_tei)
    yield compare("Read a .docx with 10,000 changes / a tenth of it", GROWTH, word, small)
    writing = partial(seconds, partial(render, chain, "bench/novel", "docx"))
    yield compare("Write that .docx / read it", None, writing, word, rounds=3)


def novel(changes: int) -> bytes:
    """Sixty characters for each change, which has a minute of its own in a random order."""
    rng = random.Random(1)
    minutes = rng.sample(range(changes), changes)
    paragraphs = []
    for start in range(0, changes, _CHANGES_PER_PARAGRAPH):
        runs = []
        for minute in minutes[start : start + _CHANGES_PER_PARAGRAPH]:
            day, rest = divmod(minute, 200)
            time = datetime(2024, 1, 1, 9) + timedelta(days=day, minutes=rest)
            credit = f'w:id="{minute}" w:author="{_AUTHORS[day % 3]}" w:date="{time.isoformat()}Z"'
            runs.append(_run(rng, 55, "t", "<w:i/>" * (rng.random() < 0.05)))
            if minute % 3 != 0:
                runs.append(f"<w:del {credit}>{_run(rng, 8, 'delText')}</w:del>")
            if minute % 3 != 1:
                runs.append(f"<w:ins {credit}>{_run(rng, 8, 't')}</w:ins>")
        paragraphs.append(f'<w:p><w:pPr><w:jc w:val="both"/></w:pPr>{"".join(runs)}</w:p>')
    return packed("".join(paragraphs), "", Heading("A novel"))


def _run(rng: random.Random, size: int, element: str, look: str = "") -> str:
    """Word gives most runs properties that say nothing about the text, such as a language."""
    text = " ".join(prose(rng, size).split())
    properties = f'<w:rPr>{look}<w:lang w:val="en-GB"/></w:rPr>'
    return f'<w:r>{properties}<w:{element} xml:space="preserve">{text} </w:{element}></w:r>'


def _read(name: str, content: bytes) -> Snapshot:
    (reading,) = reader_for(name)(SourceFile(name, content))
    assert isinstance(reading.result, Snapshot)
    return reading.result
