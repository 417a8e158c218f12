"""Writing the way between two versions as a Word file."""

from hypothesis import given
from hypothesis import strategies as st

from gve_graph.export.pipeline import Export
from gve_graph.formats.notes import note_markup, notes_of, text_of, type_and_author
from gve_graph.model.run.runner import Runner
from gve_graph.model.stated_markup import Markup, Seen
from tests.support.drafts import ends, marked, read, steps
from tests.support.helpers import run_script
from tests.support.strategies import snapshots


def written(chain, versions=None, preferred=None):
    document, warnings = Export.plan("docx", None, versions, preferred).run(chain, "c/s")
    return bytes(document), warnings


@given(snapshots(), st.data())
def test_any_two_versions_read_back(snapshot, data):
    chain = Runner(snapshot).chain
    old, new = (data.draw(st.sampled_from(chain.versions)) for _ in range(2))

    content, _ = written(chain, [old.tag, new.tag], new.tag)

    assert ends(read(content)[0]) == (chain.text(old), chain.text(new))


def test_hands_times_moves_and_passing_text_read_back():
    chain = run_script(
        "the old lamp\nburns low",
        '"old"="tin" [hand=a when=2024-05-01T09:30:00Z]',
        '"tin"="red" [hand=Ben when=2024-05-02]',
        '"the ">["low" [hand=Ben when=2024-05-03T08:00:00+02:00]',
    )
    chain.heading.metadata["hand:a"] = "Ann <Lee>"

    assert steps(read(written(chain)[0])[0], "hand", "when") == [
        ("replace", "Ann <Lee>", "2024-05-01T09:30:00Z", "the tin lamp\nburns low"),
        ("replace", "Ben", "2024-05-02T00:00:00Z", "the red lamp\nburns low"),
        ("move-after", "Ben", "2024-05-03T08:00:00Z", "red lamp\nburns the low"),
    ]


def test_notes_are_comments_and_other_markup_is_kept_or_named():
    runner = Runner(run_script("Pens\na red pen", '"red "-').snapshot())
    runner.mark(
        [
            (note_markup(["Why\nred?"], "gloss", "Ann"), Seen(((7, 10),), "v0")),
            (note_markup(["The end."]), Seen(((10, 10),))),
            (Markup("head"), Seen(((0, 4),))),
            (Markup("hi", (), {"rend": "italic"}), Seen(((7, 10),))),
            (Markup("thing"), Seen(((7, 10),))),
        ]
    )

    content, warnings = written(runner.chain)

    chain, _ = read(content)
    assert [(type_and_author(n.markup)[1], text_of(n.markup), n.text) for n in notes_of(chain)] == [
        ("Ann", "Why\nred?", "red"),
        ("Unknown", "The end.", ""),
    ]
    assert marked(chain) == [("head", "Pens"), ("p", "a pen"), ("hi", "pen"), ("note", "")]
    assert warnings == ["this format leaves out the markup thing; --to gve keeps everything"]
