"""The register of a corpus, and the markup that mentions its entities."""

import pytest
from lxml import etree

from gve_graph import NotFoundError

NS = 'xmlns="http://www.tei-c.org/ns/1.0"'
GND = "https://d-nb.info/gnd/1"
REGISTER = f"""<listPerson {NS}><person xml:id="ann"><persName>Ann Lee</persName>
<idno type="URI">{GND}/</idno></person><person xml:id="bo"><persName>Bo</persName></person>
</listPerson>"""
LETTER = f"""<TEI {NS}><text><body><p>Dear <persName ref="persons.xml#ann">Ann</persName>,
<del><rs ref="#bo #nobody">those two</rs></del> <name ref="{GND}">she</name><note>See
<rs key="bo">him</rs>.</note></p></body></text></TEI>"""


def counts(project, corpus):
    return {each.id: each.mentions for each in project.entities.list(corpus)}


@pytest.fixture
def letter(project, corpus):
    project.upload(REGISTER.encode(), "persons.xml", corpus=corpus)
    return project.upload(LETTER.encode(), "letter.xml", corpus=corpus)


def test_mentions_find_a_register_in_a_file_of_its_own(project, corpus, letter):
    assert counts(project, corpus) == {"ann": 2, "bo": 2}
    assert list(map(str, letter.warnings)) == [
        'letter.xml:2: pointer to no entity: "nobody" is in no list'
    ]
    assert project.verify(corpus).damaged == []


def test_a_mention_waits_for_its_entity(project, corpus, letter):
    assert project.entities.set(corpus, "nobody").mentions == 1
    project.entities.remove(corpus, "bo")
    assert project.verify(corpus).damaged == []
    assert project.entities.set(corpus, "bo").mentions == 2
    assert project.verify(corpus).damaged == []


def test_an_editor_marks_a_mention(gve, project, corpus, stored):
    snapshot = stored("I met her", '"her"="him"')
    gve("entity", "set", corpus, "a #1", "--name", "Ann")

    gve("entity", "mention", snapshot, "her", "a #1", "--version", "v0")

    assert counts(project, corpus) == {"a #1": 1}
    with pytest.raises(NotFoundError, match="Try: a #1, which is Ann"):
        project.entities.mention(snapshot, "met", "ann")


def test_one_id_with_two_names_is_a_warning(project, corpus, letter):
    other = REGISTER.replace("Ann Lee", "Anna Li").encode()

    report = project.upload(other, "more.xml", corpus=corpus)

    assert [notice.problem.partition(",")[0] for notice in report.warnings] == [
        'entity with two names: ann is "Anna Li" here and "Ann Lee" in the corpus'
    ]
    project.upload(other, "more.xml", corpus=corpus, replace=True)
    assert project.entities.show(corpus, "ann").name == "Anna Li"


def test_the_register_goes_to_the_trash_with_its_corpus(project, corpus, letter):
    before = project.entities.list(corpus)
    project.remove(letter.stored[0])
    seen = project.query("MATCH (e:Entity {key: $key}) RETURN e", {"key": f"{corpus}/ann"})
    project.trash.restore(letter.stored[0])

    assert (seen, project.entities.list(corpus)) == ([], before)


def test_a_corpus_with_only_a_register_can_be_removed(project, corpus):
    project.upload(REGISTER.encode(), "persons.xml", corpus=corpus)

    assert (project.list(corpus), project.remove_corpus(corpus)) == ([], 0)
    assert corpus not in [each.id for each in project.corpora()]


@pytest.mark.parametrize("to", ["gve", "json"])
def test_a_recipe_brings_the_entities_that_it_mentions(project, corpus, letter, to):
    content = project.export(letter.stored[0], to).encode()

    project.upload(content, f"a.{to}", corpus=f"{corpus}-copy")

    assert project.entities.list(f"{corpus}-copy") == project.entities.list(corpus)


def test_the_letters_share_one_register(project, corpus, shared):
    folder = shared / "samples" / "letters"
    trees = [etree.parse(path) for path in sorted(folder.glob("*.xml"))]
    persons = {key for tree in trees for key in tree.xpath("//*[local-name()='person']/@xml:id")}
    path = "//*[local-name()='body']//*[local-name()='rs'][contains(concat(@ref,' '),'#pmb2121 ')]"

    project.load(folder, corpus=corpus)

    assert {each.id for each in project.entities.list(corpus, "person")} == persons
    schnitzler = project.entities.show(corpus, "pmb2121")
    assert schnitzler.name == "Arthur Schnitzler"
    assert "https://d-nb.info/gnd/118609807/" in schnitzler.links
    assert schnitzler.mentions == sum(len(tree.xpath(path)) for tree in trees)
