"""A server that could not get the functions, as Aura cannot."""

import re
import socket
from dataclasses import replace
from types import SimpleNamespace

import pytest

from gve_graph import InputError, Project, Settings
from gve_graph.store.private_server import PrivateServer
from gve_graph.store.private_server.functions import compile_jar
from gve_graph.store.private_server.jars import fetch_jars, listed_jars
from gve_graph.store.private_server.paths import ServerPaths
from gve_graph.store.statements import FOLDER
from tests.store.queries.test_markup_queries import values
from tests.store.queries.test_research import ANSWERS, CORPUS, in_corpus

OTHER_PLUGIN = """
public class Other {
    @org.neo4j.procedure.UserFunction("gve.other") public Long other() { return 1L; }
}"""
TEXT = "MATCH (s:Snapshot {id: 'c/calm'}) RETURN left(gve.text(gve.version(s, null)), 3) AS text"


@pytest.fixture(scope="module")
def plain(tmp_path_factory):
    """Its cache has Neo4j but no compiler, its mirror is silent, and it has another plugin."""
    folder, usual, lines = tmp_path_factory.mktemp("plain"), Settings.from_environment(), []
    usual = replace(usual, uri=None, home=folder / "home", heap_mb=512)
    fetch_jars(listed_jars(), ServerPaths(usual.home, usual.cache).jars, usual.maven_url, print)
    layout = ServerPaths(usual.home, folder / "cache")
    layout.jars.mkdir(parents=True)
    for jar in listed_jars():
        (layout.jars / jar.name).symlink_to(ServerPaths(usual.home, usual.cache).jars / jar.name)
    (folder / "Other.java").write_text(OTHER_PLUGIN)
    (layout.root / "plugins").mkdir(parents=True)
    (layout.root / "plugins/other.jar").write_bytes(
        compile_jar(folder / "Other.java", usual, print)
    )
    (folder / "all.gve").write_text(CORPUS, encoding="utf-8")
    with socket.socket() as deaf, pytest.MonkeyPatch.context() as patch:
        patch.setenv("no_proxy", "127.0.0.1")
        deaf.bind(("127.0.0.1", 0))
        mirror = f"http://127.0.0.1:{deaf.getsockname()[1]}"
        settings = replace(usual, cache=folder / "cache", maven_url=mirror)
        server = PrivateServer(settings, lines.append)
        try:
            server.start()
            with Project(settings) as project:
                project.load(folder / "all.gve", corpus="c")
                yield SimpleNamespace(project=project, lines=lines, server=server, usual=usual)
        finally:
            server.stop()


def test_the_start_says_why_the_functions_are_missing(plain):
    (notice,) = (line for line in plain.lines if "without" in line)

    assert notice.startswith(
        "The server starts without gve.text and the other Cypher functions: cannot download "
    )
    assert notice.endswith(
        "Try: check that GVE_MAVEN_URL names a Maven repository that you can reach"
    )


def test_texts_and_the_library_need_no_function(plain):
    for _ in range(2):
        assert plain.project.text("c/storm", "draft") == "It was a dreary night, a dark night."
    for name, parameters, answer in ANSWERS:
        assert values(plain.project.query(name, in_corpus(parameters, "c")), "c") == answer


def test_only_one_statement_calls_a_function():
    calling = [
        path.name
        for path in FOLDER.rglob("*.cypher")
        if re.search(r"gve\.\w+\(", re.sub("//.*", "", path.read_text("utf-8")))
    ]

    assert calling == ["text_by_function.cypher"]


def test_a_query_is_told_why_a_function_is_missing(plain):
    with pytest.raises(InputError) as raised:
        plain.project.query("RETURN gve.text(null)")

    assert str(raised.value).splitlines() == [
        "<query>:1:8: gve.text is missing, because this Neo4j runs without gve-graph's functions",
        "  RETURN gve.text(null)",
        "         ^",
        "  Try: for the private server, `gve db stop` and `gve db start`, which says what is in "
        "the way; for your own, `gve db functions`; on Aura, the plain Cypher in docs/graph.md",
    ]


def test_the_function_of_another_plugin_is_refused(plain):
    with pytest.raises(InputError, match=r"queries cannot call gve\.other"):
        plain.project.query("RETURN gve.other()")


def test_the_next_start_brings_the_functions(plain):
    """This one comes last, since it changes the server."""
    plain.server.stop()

    with Project(plain.usual) as project:
        assert project.query(TEXT) == [{"text": "The"}]
