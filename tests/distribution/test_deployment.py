"""The Compose file, as far as it can be checked without a Docker engine."""

import os
import re
import shutil
import subprocess

import pytest
import yaml

from tests.support.manual import ROOT


@pytest.fixture
def compose(tmp_path):
    program = shutil.which("docker-compose")
    if program is None:
        (pytest.fail if os.environ.get("CI") else pytest.skip)("docker-compose is not installed")
    shutil.copy(ROOT / "docker-compose.yml", tmp_path)

    def config(**variables):
        given = {"PATH": os.environ["PATH"], **variables}
        return subprocess.run(
            [program, "config"], cwd=tmp_path, env=given, capture_output=True, text=True
        )

    return config


def test_there_is_no_default_password(compose):
    done = compose()

    assert done.returncode != 0
    assert "set GVE_NEO4J_PASSWORD" in done.stderr


def test_the_api_waits_for_a_database_that_only_it_can_reach(compose):
    done = compose(GVE_NEO4J_PASSWORD="chosen-by-me")
    assert done.returncode == 0, done.stderr
    neo4j, api = (yaml.safe_load(done.stdout)["services"][name] for name in ("neo4j", "api"))

    assert neo4j["environment"]["NEO4J_AUTH"] == "neo4j/chosen-by-me"
    assert api["environment"]["GVE_NEO4J_PASSWORD"] == "chosen-by-me"
    assert "/data" in str(neo4j["volumes"])
    assert "cypher-shell" in str(neo4j["healthcheck"])
    assert api["depends_on"]["neo4j"]["condition"] == "service_healthy"
    assert "ports" not in neo4j
    assert "127.0.0.1" in str(api["ports"])


def test_the_database_starts_with_the_functions(compose):
    services = yaml.safe_load(compose(GVE_NEO4J_PASSWORD="chosen-by-me").stdout)["services"]
    neo4j, functions = services["neo4j"], services["functions"]

    assert neo4j["depends_on"]["functions"]["condition"] == "service_completed_successfully"
    assert functions["volumes"][0] in neo4j["volumes"]
    folder = functions["command"][1].removesuffix("/gve-functions.jar")
    assert f"gve db functions -o {folder}\n" in (ROOT / "Dockerfile").read_text()


def test_the_image_does_not_run_as_root():
    last_stage = (ROOT / "Dockerfile").read_text().rpartition("FROM ")[2]

    assert re.findall(r"(?m)^USER (.+)", last_stage) == ["gve"]


def test_both_servers_get_time_to_stop(compose):
    services = yaml.safe_load(compose(GVE_NEO4J_PASSWORD="chosen-by-me").stdout)["services"]

    assert services["neo4j"]["stop_grace_period"].startswith("2m")
    assert services["api"]["stop_grace_period"] == "30s"


@pytest.mark.parametrize(
    ("password", "status"),
    [("chosen-by-me", 0), ("chosen/by/me", 1), ("short", 1), ("-chosen-", 1)],
)
def test_a_password_that_neo4j_refuses_is_named_before_it_starts(compose, password, status):
    services = yaml.safe_load(compose(GVE_NEO4J_PASSWORD=password).stdout)["services"]
    check = services["check-password"]
    command = [part.replace("$$", "$") for part in check["entrypoint"]]

    done = subprocess.run(command, env=check["environment"], capture_output=True, text=True)

    assert (done.returncode, "GVE_NEO4J_PASSWORD needs" in done.stderr) == (status, bool(status))
    waits = services["neo4j"]["depends_on"]["check-password"]["condition"]
    assert (waits, "restart" in check) == ("service_completed_successfully", False)
