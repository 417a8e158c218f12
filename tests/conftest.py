import os
import secrets
from contextlib import ExitStack
from pathlib import Path

import pytest
from click.testing import CliRunner
from hypothesis import HealthCheck
from hypothesis import settings as hypothesis_settings
from lxml import etree

import gve_graph
from benchmarks.server import throwaway_server
from gve_graph.settings import Settings
from tests.support.servers import empty, neo4j_for_tests
from tests.support.serving import served

SHARED = Path(__file__).parents[2] / "shared"

hypothesis_settings.register_profile(
    "seeded",
    derandomize=True,
    database=None,
    deadline=None,
    max_examples=int(os.environ.get("GVE_TEST_EXAMPLES", "50")),
    suppress_health_check=list(HealthCheck),
)
hypothesis_settings.load_profile("seeded")

# The tests' servers are too short-lived for Java's optimising compiler, which would take a core.
os.environ.setdefault("GVE_JAVA_OPTIONS", "-XX:TieredStopAtLevel=1 -XX:ReservedCodeCacheSize=256m")

NEO4J = pytest.StashKey[dict]()


def neo4j_of_this_run(config):
    if NEO4J not in config.stash:
        stack = ExitStack()
        config.add_cleanup(stack.close)
        given = getattr(config, "workerinput", {}).get("neo4j")
        config.stash[NEO4J] = given or stack.enter_context(neo4j_for_tests())
    return config.stash[NEO4J]


@pytest.hookimpl(optionalhook=True)
def pytest_configure_node(node):
    """Parallel workers share one Neo4j."""
    node.workerinput["neo4j"] = neo4j_of_this_run(node.config)


@pytest.hookimpl(tryfirst=True)
def pytest_collection_modifyitems(items):
    """A file stays on one worker, and so does the spare server, whose long tests go first."""
    items.sort(key=lambda item: "spare" not in item.fixturenames)
    for item in items:
        group = (
            "spare" if "spare" in item.fixturenames else f"{item.path.parent.name}-{item.path.stem}"
        )
        item.add_marker(pytest.mark.xdist_group(group))


@pytest.fixture(scope="session")
def shared():
    if not SHARED.is_dir():
        if os.environ.get("CI"):
            pytest.fail("the folder ../shared is absent, and in CI its cases must run")
        pytest.skip("the folder ../shared, with the cases, corpora and schemas, is absent")
    return SHARED


@pytest.fixture(scope="session")
def tei_schema(shared):
    return etree.RelaxNG(etree.parse(shared / "schemas" / "tei_all.rng"))


@pytest.fixture(scope="session")
def environment(tmp_path_factory, pytestconfig):
    """The variables that lead to the tests' Neo4j, and away from the user's own."""
    return {"GVE_HOME": str(tmp_path_factory.mktemp("home")), **neo4j_of_this_run(pytestconfig)}


@pytest.fixture(scope="session")
def settings(environment):
    return Settings.from_environment(environment)


@pytest.fixture(scope="session")
def project(settings):
    with gve_graph.Project(settings) as project:
        yield project


@pytest.fixture(scope="session")
def with_functions(project):
    """Skips the test on a server named by GVE_NEO4J_URI that lacks the `gve.*` functions."""
    listing = "SHOW USER DEFINED FUNCTIONS YIELD name WHERE name = 'gve.text'"
    if os.environ.get("GVE_NEO4J_URI") and not project.query(listing):
        pytest.skip("the server lacks the jar of `gve db functions`")


@pytest.fixture
def corpus(project):
    """A corpus of this test's own. On a shared server, nothing else is written or removed."""
    name = f"test-{secrets.token_hex(6)}"
    yield name
    for found in project.query(
        "MATCH (c:Corpus) WHERE c.id STARTS WITH $name RETURN c.id AS id", {"name": name}
    ):
        project.remove_corpus(found["id"], forever=True)
    for trashed in {info.id.partition("/")[0] for info in project.trash.list()}:
        if trashed.startswith(name):
            project.trash.empty(trashed)


@pytest.fixture
def stored(project, corpus, tmp_path):
    """Stores a base text and operations, and returns the snapshot's ID."""

    def store(base, *operations, name="s", **options):
        path = tmp_path / f"{name}.gve"
        path.write_text("\n".join([":base", base, ":operations", *operations]), encoding="utf-8")
        return project.load(path, corpus=corpus, **options).stored[0]

    return store


@pytest.fixture(scope="session")
def spare():
    """A second Neo4j, which tests may empty and kill. Its variables lead to it by its home."""
    with throwaway_server() as variables:
        yield {f"GVE_NEO4J_{name}": "" for name in ("URI", "USER", "PASSWORD", "DATABASE")} | {
            "GVE_HOME": variables["GVE_HOME"]
        }


@pytest.fixture
def emptied(spare):
    """A project on the spare server, which holds nothing."""
    empty(spare)
    with gve_graph.Project(Settings.from_environment(os.environ | spare)) as project:
        yield project


@pytest.fixture(scope="session")
def server(environment, token_for):
    """A running `gve serve`."""
    token_for("admin")  # Or else the server would make one, and leave it in the database.
    with served(environment) as running:
        yield running


@pytest.fixture(scope="session")
def token_for(project):
    """Makes a token with a role, and optionally some corpora."""
    made = []

    def create(role, *corpora):
        made.append(f"{role}-{secrets.token_hex(4)}")
        return project.tokens.create(made[-1], role, corpora)

    yield create
    for name in {token.name for token in project.tokens.list()}.intersection(made):
        project.tokens.revoke(name)


@pytest.fixture
def gve(environment, monkeypatch):
    """Runs a command in this process. A traceback fails the test.

    A slow command would add lines of progress, so the clock is kept out of what it prints.
    """
    from gve_graph.cli import cli

    monkeypatch.setattr("gve_graph.cli.output._SECONDS_BETWEEN_LINES", float("inf"))

    def run(*arguments, status=0, env=(), **options):
        result = CliRunner().invoke(
            cli,
            [str(argument) for argument in arguments],
            env=environment | dict(env),
            catch_exceptions=False,
            prog_name="gve",
            **options,
        )
        assert result.exit_code == status, result.output
        return result

    return run
