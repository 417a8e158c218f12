"""The part of the recorded sample that format 2 added, and its answers. See `released.py`."""

import tempfile
from pathlib import Path

import pyvips

_TEI = '<TEI xmlns="http://www.tei-c.org/ns/1.0" xmlns:xi="http://www.w3.org/2001/XInclude">'
_SURFACE = '<surface xmlns="http://www.tei-c.org/ns/1.0"'

FILES = {
    "letter.xml": f"""{_TEI}
<teiHeader><fileDesc><titleStmt><title>To Tom</title><author>Ann Lee</author></titleStmt>
<publicationStmt><availability><licence>CC0</licence></availability></publicationStmt>
<sourceDesc><msDesc><msIdentifier><repository>Town Library</repository><idno>MS 7</idno>
</msIdentifier><physDesc><handDesc><handNote xml:id="ink"><persName>Ann</persName>, in ink
</handNote></handDesc></physDesc><history><origin><origDate from="1901-05" to="1902"/></origin>
</history></msDesc></sourceDesc></fileDesc>
<profileDesc><langUsage><language ident="en"/></langUsage><particDesc><listPerson>
<person xml:id="tom"><persName>Tom Hart</persName><idno type="Wikidata">Q1</idno></person>
<person xml:id="cy"><persName>Cy Moss</persName></person>
</listPerson></particDesc></profileDesc></teiHeader>
<facsimile><surface><graphic url="recto.png"/><zone xml:id="z" ulx="1" uly="2" lrx="30" lry="9"/>
</surface><surface><graphic url="lost.png"/></surface></facsimile>
<text><body><!-- Kept as it is. --><p facs="#z">Dear <subst hand="#ink"><del><persName
ref="#cy">Cy</persName></del><add><persName ref="#tom">Tom</persName></add></subst>,</p>
<p>come to <placeName ref="#bath">Bath</placeName><note type="gloss" resp="#ed">Where <persName
ref="#cy">Cy</persName> <del>lives</del><add>lived</add>.</note> by the river soon.</p>
</body></text></TEI>
""",
    "notebook.xml": f"""{_TEI}
<teiHeader><fileDesc><titleStmt><title>A notebook</title><author>Cy Moss</author></titleStmt>
<publicationStmt><p/></publicationStmt><sourceDesc><p/></sourceDesc></fileDesc>
<profileDesc><creation><date when="1816-08"/></creation></profileDesc></teiHeader>
<sourceDoc><xi:include href="recto.xml"/><xi:include href="verso.xml"/></sourceDoc></TEI>
""",
    "recto.xml": f'{_SURFACE} n="1r"><line>the <del>grey </del>gull</line></surface>\n',
    "verso.xml": f'{_SURFACE} n="1v"><line>turns <add>slowly </add>home</line></surface>\n',
    "rows.csv": "A,B,C\nthe,the,#LACUNA#\ngrey,,gray\n,sea,\ngull,gull,gull\n",
    "forms.json": """{"witnesses": [{"id": "A", "content": "a cat"},
        {"id": "B", "tokens": [{"t": "a"}, {"t": "kitten", "n": "cat"}]}]}""",
}
_ALIGNED = ("edition/rows", "edition/forms", "edition/corrected")


def _image(width):
    return pyvips.Image.black(width, 20).write_to_buffer(".png")


def build(project):
    """Stores the corpus `edition`, and leaves the corpus `removed` in the trash."""
    with tempfile.TemporaryDirectory() as folder:
        for name, text in FILES.items():
            Path(folder, name).write_bytes(text.encode())
        Path(folder, "recto.png").write_bytes(_image(40))
        files = ("letter.xml", "notebook.xml", "rows.csv", "forms.json")
        project.load([Path(folder, name) for name in files], corpus="edition")
        project.load(Path(folder, "letter.xml"), corpus="removed", work="post")
    _edit_the_letter(project, "edition/letter")
    witnesses = [("A", "the old grey gull"), ("B", "ye gray tern")]
    project.collate_texts("edition/corrected", witnesses, equivalents=[["the", "ye"]])
    project.correct_alignment("edition/corrected", "join", 1)
    for text, forever in (("first", False), ("second", False), ("third", True)):
        project.upload(f":base\n{text} draft".encode(), corpus="edition", name="draft")
        project.notes.add("edition/draft", "draft", f"The {text}.")
        if text == "first":
            labels = {"letter": "i", "draft": "ii"}
            project.works.set("edition/papers", ["letter", "draft"], title="Papers", labels=labels)
        project.remove("edition/draft", forever=forever)
    project.works.set_metadata("edition/papers", {"collection": "Lee papers"})
    project.works.set("edition/dropped", ["verso", "recto"])
    project.works.remove("edition/dropped")
    project.images.add("removed/letter", ("only-in-the-trash.png", _image(42)))
    project.remove_corpus("removed")


def _edit_the_letter(project, letter):
    project.apply(letter, '"soon"="today" [hand=pencil]')
    project.set_metadata(letter, {"genre": "letter", "date_text": "about Whitsun"})
    project.notes.add(letter, "today", "A Monday.", author="Ben", point=True)
    project.notes.add(letter, "soon", "Struck in pencil.", version="v0")
    project.entities.set(
        "edition", "avon", name="The Avon", kind="place", description="A river of the west"
    )
    project.entities.mention(letter, "the river", "avon")
    project.images.add(letter, "https://example.org/cover.jpg", label="cover", size=(80, 60))
    project.images.add(letter, "https://example.org/iiif/seal/info.json", size=(50, 50))
    corners = [(0, 0), (1, 0), (0.5, 0.5)]
    project.images.add_zone(letter, "today", points=corners, image="cover", frame=(0, 0, 1, 1))
    project.images.add(letter, ("only-in-the-history.png", _image(41)))
    project.images.remove(letter, "only-in-the-history.png")


def fields(items, *names):
    return [[getattr(item, name) for name in names] for item in items]


def columns(rows, *names):
    return [[row[name] for name in names] for row in rows]


def answers(project):
    """Only named fields, so that a later release may add others."""
    entities = project.entities.list("edition")
    found = {
        "trash": fields(
            project.trash.list(), "id", "title", "revision", "operations", "removed", "author"
        ),
        "entities": fields(entities, "id", "kind", "name", "description", "links", "mentions"),
        "revised mentions": columns(
            project.query("revised-mentions"), "entity", "event", "version", "hand_name"
        ),
        "notes": columns(project.query("notes"), "snapshot", "number", "passage", "text"),
        "search in notes": columns(project.search("lived"), "snapshot", "found_in"),
        "search by author": columns(project.search("gull", author="Moss"), "snapshot", "label"),
        "files of the notebook": project.export_work("edition/notebook", "tei-document"),
    }
    for entity in entities:
        mentions = project.query("mentions", {"entity": entity.id})
        found[f"mentions of {entity.id}"] = columns(mentions, "passage", "snapshot", "in_note")
    for work in project.works.list():
        found[f"work {work.id}"] = _work(project, work.id)
    for info in project.list("edition"):
        found[f"belongings of {info.id}"] = _belongings(project, info.id)
    for snapshot in _ALIGNED:
        rows = project.alignment(snapshot).rows
        found[f"alignment of {snapshot}"] = [fields(row, "text", "variation") for row in rows]
    return found


def _work(project, work):
    shown = project.works.show(work)
    return [
        *fields([shown], "title", "metadata", "missing", "revision"),
        fields(shown.parts, "snapshot", "label"),
        fields(project.works.log(work), "revision", "author", "created", "action", "summary"),
        project.works.text(work, "v0"),
    ]


def _belongings(project, snapshot):
    images = project.images.list(snapshot)
    return {
        "metadata": [project.metadata(snapshot, own=own) for own in (True, False)],
        "notes": fields(
            project.notes.list(snapshot), "number", "text", "type", "author", "passage"
        ),
        "images": fields(images, "key", "label", "width", "height", "zones", "kind", "name"),
        "addresses": [image.url for image in images if image.kind in ("address", "service")],
        "zones": fields(
            project.images.zones(snapshot), "number", "image", "points", "frame", "text"
        ),
    }
