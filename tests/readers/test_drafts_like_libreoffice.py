"""LibreOffice rejects and accepts all changes, and must come to the same two texts."""

import pytest

from gve_graph.collate import collate
from gve_graph.export import render
from gve_graph.formats.notes import note_markup
from gve_graph.model.run.runner import Runner
from gve_graph.model.stated_markup import Seen
from tests.support.drafts import ANN, BEN, cut, docx, ends, ins, moved, p, read, run, table
from tests.support.helpers import example, run_script
from tests.support.libreoffice import resolved

SHAPES = {
    "nested": docx(p("a ", ins("big "), ins(cut("red ", BEN)), cut("old ", BEN), "pen")),
    "split": docx(p("a", end=f"ins {ANN}"), p("b"), p("c", end=f"del {BEN}"), p("d")),
    "paragraphs": docx(
        p(cut("a"), end=f"del {ANN}"), p("b"), p(ins("c", BEN), end=f"ins {BEN}"), p("d")
    ),
    "move": docx(
        p(moved("From", "the old lamp"), " burns"), p("and ", moved("To", "the old lamp"))
    ),
    "rows": docx(
        p("a"),
        table(
            ("", p("b", ins("!")), p("c")),
            (f"ins {ANN}", *(p(ins(text), end=f"ins {ANN}") for text in "de")),
            (f"del {BEN}", *(p(cut(text, BEN), end=f"del {BEN}") for text in "fg")),
        ),
        p("h"),
    ),
    "blanks": docx(p("  a", "<w:r><w:tab/><w:t> b </w:t><w:br/></w:r>", cut("  c  "), ins("  d"))),
    "right-to-left": docx(
        p(
            run("שלום ", "<w:rtl/>"),
            cut(run("עולם", "<w:rtl/>")),
            ins("سلام"),
            properties="<w:bidi/>",
        )
    ),
}


def commented():
    runner = Runner(run_script("a red\npen", '"red"="blue" [hand=Ann]').snapshot())
    runner.mark([(note_markup(["Why?"]), Seen(((2, 10),)))])
    return runner.chain


CHAINS = {
    **{name: example(name) for name in ("pen", "harbour", "arzdc")},
    "comment": commented(),
    "lines": run_script("a\nb\nc\nd", '"a\\n"-', '"b"+]"\\nx\\ny"', '"\\nd"-'),
    "passing lines": run_script("a b", '"a"+]"x\\ny\\nz" [hand=A]', '"\\ny\\n"- [hand=B]'),
    "moved line": run_script("one line\ntwo lines\nend", '"one line\\n">["end"'),
    "moved to the end": run_script("one line\ntwo\nend", '"one line\\n">]"end"'),
    "moved line feed": run_script("ab cd\nef gh", '"\\ne">["b"'),
    "from nothing": run_script("", '@0+["a\\nb"'),
    "to nothing": run_script("a\nb", "1x3-"),
    "witnesses": Runner(
        collate([("A", "a  red\tpen\n\nשלום 😀\n"), ("B", "pen\na red"), ("C", " a pen\n\n")])
    ).chain,
}


@pytest.fixture(scope="module")
def outcome(tmp_path_factory):
    """The folder of LibreOffice's own files, and its two texts of each of ours."""
    folder = tmp_path_factory.mktemp("libreoffice")
    files = SHAPES | {name: bytes(render(chain, "c/s", "docx")) for name, chain in CHAINS.items()}
    named = {f"{number}.docx": content for number, content in enumerate(files.values())}
    texts = resolved(named, folder)
    return {name: (folder / "out" / n, texts[n]) for name, n in zip(files, named, strict=True)}


@pytest.mark.parametrize("name", SHAPES)
def test_a_word_file_and_its_open_document_copies_read_alike(outcome, name):
    path, texts = outcome[name]

    assert ends(read(SHAPES[name])[0]) == texts
    for copy in (f"{path.name}.odt", f"{path.name}.fodt"):
        assert ends(read(path.with_name(copy).read_bytes(), copy)[0]) == texts


@pytest.mark.parametrize("name", CHAINS)
def test_an_export_leads_from_the_base_to_the_latest_version(outcome, name):
    chain = CHAINS[name]

    assert outcome[name][1] == (chain.text(chain.versions[0]), chain.text(chain.versions[-1]))
