"""Asking by work, author, year and entity, on a corpus small enough to work the answers out."""

import secrets

import pytest

from gve_graph import InputError, NotFoundError
from gve_graph.store.queries.library import library
from tests.store.queries.test_markup_queries import assert_no_wide_scan, values

LETTER = """<TEI xmlns="http://www.tei-c.org/ns/1.0"><teiHeader><fileDesc>
<titleStmt><title>{0}</title><author>{1}</author></titleStmt></fileDesc><profileDesc>
<creation><date when="{2}"/></creation><handNotes><handNote xml:id="h">{1}</handNote>
<handNote xml:id="pbs">Percy Shelley</handNote></handNotes><particDesc><listPerson>
<person xml:id="eliza"><persName>Elizabeth</persName></person>
<person xml:id="myr"><persName>Myrtella</persName></person></listPerson></particDesc>
</profileDesc></teiHeader><text><body><p>{3}</p></body></text></TEI>"""
TEXTS = {
    "a": ("", "Mary Shelley", "1816-08",
          'dear <subst hand="#pbs"><del><persName ref="#myr">Myrtella</persName></del><add>'
          '<persName ref="#eliza">Eliza</persName></add></subst>, <del hand="#h">so </del>cold'),
    "b": ("Second", "Mary Shelley", "1817",
          'dear <persName ref="#eliza">Eli<subst hand="#h"><del>s</del><add>z</add></subst>abeth'
          '</persName>!<note>Not <persName ref="#myr">Myr.</persName>, dear</note>'),
    "c": ("Third", "Émile Zola", "1880", 'dear <add hand="#h">old </add>sir'),
}  # fmt: skip
ANSWERS = [
    ("revisions-by-year", {},
     [[1816, 1, 2, 11, 5], [1817, 1, 1, 1, 1], [1880, 1, 1, 0, 4], [None, 1, 0, 0, 0]]),
    ("revisions-by-year", {"hand": "pbs", "to_year": 1817},
         [[1816, 1, 1, 8, 5], [1817, 1, 0, 0, 0]]),
    ("revisions-by-author", {},
     [["Mary Shelley", 2, 3, 12, 6], ["Émile Zola", 1, 1, 0, 4], [None, 1, 0, 0, 0]]),
    ("revisions-by-author", {"author": "E\u0301MILE"}, [["Émile Zola", 1, 1, 0, 4]]),
    ("revisions-along-work", {"work": "book"},
     [[0, "1r", "b", "h", 1, 1, 1, "Mary Shelley"], [1, "", "blank", None, 0, 0, 0],
      [2, "2r", "a", "h", 1, 3, 0, "Mary Shelley"],
      [2, "2r", "a", "pbs", 1, 8, 5, "Percy Shelley"]]),
    ("revisions-along-work", {"work": "book", "hand": "pbs", "from_year": 1816},
     [[0, "1r", "b", None, 0, 0, 0], [2, "2r", "a", "pbs", 1, 8, 5, "Percy Shelley"]]),
    ("revisions-by-hand", {"work": "book", "author": "shelley"},
     [["h", 2, 4, 1, "Mary Shelley"], ["pbs", 1, 8, 5, "Percy Shelley"]]),
    ("revisions-by-hand", {"work": "pair"}, [["h", 1, 1, 1, "Mary Shelley"]]),
    ("revisions-by-hand", {"from_year": -44, "to_year": 1815}, []),
    ("hand-revises-hand", {"from_year": 1817}, [["h", "base text", None, 1, 1, "Mary Shelley"]]),
    ("word-history", {"word": "eliza"},
     [["a", "v1", "added", "pbs", "Myrtella", "Eliza", "Percy Shelley"]]),
    ("mentions", {"entity": "eliza"},
     [["Eliza", "a", "Book, 2r", "book", "2r", "1816-08", "v2", 3, False],
      ["Elizabeth", "b", "Second", "book", "1r", "1817", "v1", 2, False]]),
    ("mentions", {"entity": "#myr"},
     [["Myrtella", "a", "Book, 2r", "book", "2r", "1816-08", "v0", 2, False],
      ["Myr.", "b", "Second", "book", "1r", "1817", "v1", 3, True]]),
    ("revised-mentions", {},
     [["myr", "Myrtella", "removed", "Myrtella", "a", "v1", "pbs", "Percy Shelley", "book", "2r",
       "1816-08"],
      ["eliza", "Elizabeth", "added", "Eliza", "a", "v1", "pbs", "Percy Shelley", "book", "2r",
       "1816-08"]]),
    ("revised-mentions", {"kind": "place"}, []),
    ("revised-mentions", {"entity": "myr", "hand": "h"}, []),
]  # fmt: skip


@pytest.fixture(scope="module")
def letters(project, tmp_path_factory):
    """The corpus, with a twin beside it that no answer may include."""
    name, folder = f"test-{secrets.token_hex(6)}", tmp_path_factory.mktemp("letters")
    for stem, parts in TEXTS.items():
        (folder / f"{stem}.xml").write_text(LETTER.format(*parts), encoding="utf-8")
    (folder / "blank.gve").write_text(":base\nnothing!\n")
    for corpus in (name, f"{name}-twin"):
        project.load(folder, corpus=corpus)
        labels = {"b": "1r", "a": "2r"}
        project.works.set(f"{corpus}/book", ["b", "blank", "a"], title="Book", labels=labels)
        project.works.set(f"{corpus}/pair", ["blank", "b"])
    yield name
    for corpus in (name, f"{name}-twin"):
        project.remove_corpus(corpus, forever=True)


@pytest.mark.parametrize(("name", "parameters", "answer"), ANSWERS)
def test_answer(project, settings, letters, name, parameters, answer):
    parameters = parameters | {"corpus": letters}

    assert values(project.query(name, parameters), letters) == answer
    assert_no_wide_scan(settings, name, parameters)


def test_an_edition_without_names_or_works_has_no_columns_for_them(project, corpus, stored):
    stored("one", '"one"="two" [hand=ink]')

    assert project.query("revisions-by-hand", {"corpus": corpus}) == [
        {"hand": "ink", "revisions": 1, "removed": 3, "added": 3}
    ]
    assert list(project.search("two", corpus=corpus)[0])[-3:] == ["before", "match", "after"]


def test_a_key_that_files_give_to_several_people_has_all_their_names(project, letters):
    row = project.query("revisions-by-hand", {"corpus": letters})[0]

    assert sorted(row["hand_name"].split("; ")) == ["Mary Shelley", "Émile Zola"]


def test_every_query_about_a_corpus_is_narrowed_in_the_same_words():
    conditions = [
        "($author IS NULL OR toLower(normalize(s.author)) CONTAINS toLower(normalize($author)))",
        "($from_year IS NULL OR s.year >= $from_year) AND ($to_year IS NULL OR s.year <= $to_year)",
        "($work IS NULL OR EXISTS { (s)<-[:HAS_PART]-(whole) WHERE whole.id = $work })",
    ]
    about = [query for query in library() if "$corpus" in query.cypher]

    lacking = [query.name for query in about for each in conditions if each not in query.cypher]

    assert lacking == ["revisions-along-work"]  # It starts at the work.


@pytest.mark.parametrize(
    ("text", "filters", "hits"),
    [
        ("dear", {"work": "book", "to_year": 1816},
         [["a", "base", "book", "2r", None], ["a", "stage", "book", "2r", None]]),
        ("dear", {"author": "zola", "limit": 1}, [["c", "base", None, None, None]]),
        ("not", {"work": "pair"}, [["b", "note", "book", "1r", None]]),
        ("not", {"author": "zola"}, []),
        ("!", {"from_year": 1817, "limit": 3},
         [["b", "base", "book", "1r", None], ["b", "stage", "book", "1r", None]]),
        ("eliza", {"hand": "pbs"}, [["a", "added", "book", "2r", "Percy Shelley"]]),
    ],
)  # fmt: skip
def test_search(project, letters, text, filters, hits):
    found = project.search(text, corpus=letters, **filters)

    assert values(found, letters, "snapshot", "found_in", "work", "label", "hand_name") == hits


def test_a_printed_hit_names_its_work_folio_and_hand(gve, letters):
    line = gve("search", "eliza", "--work", f"{letters}/book", "--hand", "pbs").stdout.splitlines()[
        2
    ]

    assert line.split()[1:7] == [f"{letters}/book", "2r", "added", "v1", "Percy", "Shelley"]


def test_a_hit_has_its_stages_name_only_in_the_table_or_on_request(gve, project, corpus, stored):
    stored("a pen", '"pen"="hat" [*version^=fair]', '"a "="my " [*version^=last]')
    project.works.set(f"{corpus}/book", ["s"])
    project.works.set_metadata(f"{corpus}/book", {"stage:fair": "Fair copy"})

    plain, named = (project.search("hat", corpus=corpus, stage_names=x) for x in (False, True))

    assert [hit["stage"] for hit in plain] == ["fair", "last", "fair"]
    assert [hit.pop("stage_name") for hit in named] == ["Fair copy", "last", "Fair copy"]
    assert named == plain
    assert "stage     Fair copy" in gve("search", "hat", "--corpus", corpus).stdout


def test_what_does_not_exist_is_an_error(project, letters):
    with pytest.raises(NotFoundError, match=f"there is no work {letters}/boko"):
        project.query("revisions-by-year", {"work": f"{letters}/boko"})
    with pytest.raises(NotFoundError, match=f"there is no work {letters}/boko"):
        project.search("dear", corpus=letters, work="boko")
    with pytest.raises(NotFoundError, match='has no entity "tom"'):
        project.query("mentions", {"corpus": letters, "entity": "tom"})
    with pytest.raises(InputError, match='there is no kind of entity "persons"'):
        project.query("revised-mentions", {"kind": "persons"})
    with pytest.raises(InputError, match="is not in the corpus"):
        project.search("dear", corpus=letters, work=f"{letters}-twin/book")
    with pytest.raises(InputError, match="the years run backwards, from 1817 to 1816"):
        project.query("restored", {"from_year": 1817, "to_year": 1816})
