import doctest
import json
import re
import shlex
import shutil
import tomllib
from pathlib import Path
from urllib.parse import unquote, urlsplit

import gve_graph.examples
import pytest

import gve_graph
from gve_graph.model.operations import Kind
from gve_graph.store.queries.library import library
from scripts.generate_references import explanations, python_entries, references
from tests.support import manual
from tests.support.helpers import run_script
from tests.support.manual import DOCS, ROOT
from tests.support.servers import empty

PAGES = [ROOT / "README.md", *sorted(DOCS.glob("*.md"))]
GUIDES = (
    "tei-document",
    "tutorial",
    "language",
    "files",
    "drafts",
    "export",
    "collation",
    "history",
    "images",
    "markup",
    "tagml",
    "works",
)
SOURCE_FOLDERS = ("gve_graph", "api", "workbench", "cypher", "examples", "scripts", "benchmarks")


@pytest.fixture
def reader(spare, emptied, tmp_path, monkeypatch):
    """The environment of a reader who stands in an empty folder, with an empty database."""
    monkeypatch.chdir(tmp_path)
    return spare


def test_the_generated_references_are_current():
    stale = [path.name for path, text in references().items() if path.read_text("utf-8") != text]

    assert not stale, "run python scripts/generate_references.py"


@pytest.mark.parametrize("page", GUIDES)
def test_a_page_shows_what_its_commands_print(reader, page):
    manual.follow(f"{page}.md", reader)


def test_the_cookbook_shows_the_answers_from_the_notebooks(reader, shared, monkeypatch, capsys):
    for notebook in (shared / "corpora" / "shelley-godwin" / "ox").iterdir():
        Path(notebook.name).symlink_to(notebook)
    manual.run("gve demo", reader)

    manual.follow("cookbook.md", reader)

    study, shown = (b.text for b in manual.blocks("cookbook.md") if b.language != "console")
    for name, value in (reader | {"MPLBACKEND": "agg"}).items():
        monkeypatch.setenv(name, value)
    exec(study, {})
    assert capsys.readouterr().out == shown
    assert "MS. Abinger c57" in Path("percy.svg").read_text("utf-8")


def test_the_pipelines_and_the_plugin_print_what_is_shown(reader, tmp_path, monkeypatch):
    manual.save_files("pipelines.md")
    project = tomllib.loads(Path("pyproject.toml").read_text("utf-8"))["project"]
    installed = tmp_path / "site" / "word_count-1.0.dist-info"
    installed.mkdir(parents=True)
    shutil.copy("word_count.py", installed.parent)
    (installed / "METADATA").write_text(f"Name: {project['name']}\nVersion: {project['version']}\n")
    (installed / "entry_points.txt").write_text(
        "".join(
            f"[{group}]\n" + "".join(f"{name} = {target}\n" for name, target in entries.items())
            for group, entries in project["entry-points"].items()
        )
    )
    monkeypatch.syspath_prepend(installed.parent)

    manual.follow("pipelines.md", reader)


def test_the_operations_in_the_language_tables_give_their_results():
    text = manual.without_blocks(manual.read("language.md"))
    kinds = set()
    for table in re.findall(r"(?m)^\|.*\| Result \|\n\|[-|]+\n((?:\|.*\n)+)", text):
        for row in table.splitlines():
            *operations, result = re.findall(r"`([^`]+)`", row)
            kind = operations.pop(0) if operations[0] in list(Kind) else None
            for operation in operations:
                chain = run_script("a red pen", operation)
                assert chain.text(chain.version()) == result, operation
                assert kind in (None, chain.revised[0].step.operation.kind), operation
            kinds.add(kind)

    assert kinds == {None, *Kind}


def test_the_cypher_of_the_graph_page_runs(reader):
    manual.run("gve demo", reader)
    text, pieces, hands = (
        json.loads(
            manual.run(f"gve query {shlex.quote(b.text)} -p id=demo/pen -p tag=v2 --json", reader)
        )
        for b in manual.blocks("graph.md")
        if b.language == "cypher"
    )

    assert text == [{"text": "a hat"}]
    assert ["".join(row["pieces"]) for row in pieces] == ["a hat"]
    assert hands == [{"text": "red ", "hand": "ink"}, {"text": "hat", "hand": "ink"}]


def test_the_python_introduction_runs(reader, monkeypatch, capsys):
    manual.save_files("tutorial.md")
    for name, value in reader.items():
        monkeypatch.setenv(name, value)

    exec(manual.blocks("python.md")[0].text, {})

    assert capsys.readouterr().out == (
        "The lamp burns beside the door,\nand casts a shadow on the floor.\n"
        "burns → glows\nthrows → casts\n"
    )


def test_every_public_parameter_is_explained():
    unexplained = [
        f"{entry.heading}: {name}"
        for entry in python_entries({})
        for name in entry.parameters
        if not explanations(entry.docstring).get(name)
    ]

    assert unexplained == []


def test_no_docstring_explains_a_parameter_that_is_gone():
    gone = [
        f"{entry.heading}: {name}"
        for entry in python_entries({})
        for name in explanations(entry.docstring)
        if entry.parameters and name not in entry.parameters
    ]

    assert gone == []


def test_every_public_name_opens_with_a_sentence():
    summaries = {e.heading: e.docstring.partition("\n\n")[0] for e in python_entries({})}

    assert [
        name for name, text in summaries.items() if not re.fullmatch(r"(?s)[A-Z].+\.", text)
    ] == []


def test_the_python_examples_print_what_is_shown(reader, emptied, monkeypatch):
    manual.save_files("tutorial.md")
    for name, value in reader.items():
        monkeypatch.setenv(name, value)
    examples = [block.text for block in manual.blocks("python.md") if block.language == "pycon"]
    runner, failures = doctest.DocTestRunner(verbose=False), []

    for example in examples:
        empty(reader)
        emptied.load(Path(gve_graph.examples.__file__).parent.glob("*.gve"), corpus="demo")
        names = {"gve_graph": gve_graph, "project": emptied}
        test = doctest.DocTestParser().get_doctest(example, names, "python.md", None, None)
        runner.run(test, out=failures.append)

    assert len(examples) >= 20
    assert not failures, "".join(failures)


def anchors(page):
    """The fragments that GitHub gives to the page's headings."""
    headings = re.findall(r"(?m)^#+ (.+)", manual.without_blocks(page.read_text("utf-8")))
    slugs = [re.sub(r"[^\w -]", "", heading.lower()).replace(" ", "-") for heading in headings]
    return {*slugs, *(f"{slug}-{n}" for slug in slugs for n in range(1, slugs.count(slug)))}


def resolves(page, link):
    address = urlsplit(link)
    if address.scheme:
        return True
    target = page.parent / unquote(address.path) if address.path else page
    if address.fragment and target.suffix == ".md" and target.is_file():
        return unquote(address.fragment) in anchors(target)
    return target.exists()


@pytest.mark.parametrize("page", PAGES, ids=lambda page: page.name)
def test_every_relative_link_resolves(page):
    prose = re.sub(r"`[^`\n]*`", "", manual.without_blocks(page.read_text("utf-8")))
    links = re.findall(r'(?m)(?:\]\(|^\[[^\]]+\]: +|\b(?:src|href)=")([^\s)"]+)', prose)

    assert [link for link in links if not resolves(page, link)] == []


def test_every_page_that_the_source_mentions_exists():
    mentions = {
        (name.decode(), str(path.relative_to(ROOT)))
        for folder in SOURCE_FOLDERS
        for path in (ROOT / folder).rglob("*")
        if path.is_file() and "__pycache__" not in path.parts
        for name in re.findall(rb"(?<![\w/])docs/([\w-]+\.md)", path.read_bytes())
    }

    assert mentions
    assert sorted(mention for mention in mentions if not (DOCS / mention[0]).is_file()) == []


@pytest.mark.parametrize("page", PAGES, ids=lambda page: page.name)
def test_every_source_file_that_a_page_names_exists(page):
    prose = manual.without_blocks(page.read_text("utf-8"))
    paths = re.findall(r"`([\w/-]+/[\w-]+\.(?:py|js|cypher))`", prose)
    roots = (ROOT, ROOT / "gve_graph", ROOT / "workbench")

    assert [path for path in paths if not any((root / path).exists() for root in roots)] == []


def test_the_map_of_the_folders_has_every_package():
    (folders,) = (b.text for b in manual.blocks("architecture.md") if "gve_graph/" in b.text)
    packages = [path.parent.name for path in (ROOT / "gve_graph").glob("*/__init__.py")]

    assert [name for name in packages if f"{name}/ " not in folders] == []


def test_every_library_query_is_documented():
    text = "\n".join(page.read_text("utf-8") for page in DOCS.glob("*.md"))
    named = {*re.findall(r"gve query ([\w-]+)", text), *re.findall(r"`([\w-]+)`", text)}

    assert [query.name for query in library() if query.name not in named] == []
