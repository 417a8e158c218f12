"""The product as pip installs it, away from the checkout."""

import os
import shutil
import site
import subprocess
import sys
import tomllib
import venv
import zipfile
from pathlib import Path

import pytest
from lxml import etree

from tests.support.manual import ROOT

CONFIGURATION = tomllib.loads((ROOT / "pyproject.toml").read_text("utf-8"))
FOLDERS = CONFIGURATION["tool"]["setuptools"]["package-dir"]


def run(*command, cwd, env=()):
    inherited = {name: value for name, value in os.environ.items() if name != "PYTHONPATH"}
    done = subprocess.run(
        command, cwd=cwd, env=inherited | dict(env), capture_output=True, encoding="utf-8"
    )
    assert done.returncode == 0, done.stdout + done.stderr
    return done.stdout


def pip(*arguments, cwd):
    run(sys.executable, "-m", "pip", "--disable-pip-version-check", *arguments, cwd=cwd)


@pytest.fixture(scope="module")
def sources(tmp_path_factory):
    """A copy, because what an earlier build left in the checkout would go into the wheel."""
    copy = tmp_path_factory.mktemp("sources")
    for folder in FOLDERS.values():
        ignored = shutil.ignore_patterns("__pycache__", ".*")
        shutil.copytree(ROOT / folder, copy / folder, ignore=ignored)
    for name in ("pyproject.toml", "README.md", "LICENSE"):
        shutil.copy(ROOT / name, copy)
    return copy


@pytest.fixture(scope="module")
def wheel(sources, tmp_path_factory):
    folder = tmp_path_factory.mktemp("wheel")
    pip("wheel", "--no-deps", sources, cwd=folder)
    (built,) = folder.glob("*.whl")
    return built


def install(requirement, folder):
    """A fresh environment with the product and this one's dependencies. Returns its scripts."""
    builder = venv.EnvBuilder(symlinks=os.name != "nt")
    builder.create(folder)
    python = Path(builder.ensure_directories(folder).env_exe)
    pip("--python", python, "install", "--no-deps", requirement, cwd=folder)
    packages = run(
        python, "-c", "import sysconfig; print(sysconfig.get_path('purelib'))", cwd=folder
    )
    # The .pth files of a folder added in this way are not read, so an editable install is unseen.
    Path(packages.strip(), "dependencies.pth").write_text("\n".join(site.getsitepackages()))
    return python.parent


def assert_runs_the_demo(requirement, tmp_path, server):
    scripts = install(requirement, tmp_path / "environment")
    locate = (
        "import gve_graph.cypher as c, gve_graph as g; print(g.__file__, c.__file__, sep='\\n')"
    )
    for location in run(scripts / "python", "-c", locate, cwd=tmp_path).splitlines():
        assert Path(location).resolve().is_relative_to(tmp_path.resolve())

    printed = run(scripts / "gve", "demo", cwd=tmp_path, env=server)

    assert "v6 (revised)  a cat {+is +}nice" in printed
    pen = etree.parse(tmp_path / "gve-demo" / "pen.xml")
    assert pen.findtext(".//{*}title") == "A red pen"
    assert "1200x800" in run(
        scripts / "gve", "image", "list", "demo/leaf", cwd=tmp_path, env=server
    )


def test_the_wheel_holds_every_module_and_every_other_file(sources, wheel):
    expected = {
        "/".join([*package.split("."), *path.relative_to(sources / folder).parts])
        for package, folder in FOLDERS.items()
        for path in (sources / folder).rglob("*")
        if path.is_file()
    }
    with zipfile.ZipFile(wheel) as archive:
        held = {name for name in archive.namelist() if ".dist-info/" not in name}

    assert set(FOLDERS.values()) == {"gve_graph", "api", "cypher", "examples", "workbench"}
    assert sorted(expected - held) == [], "add them to packages or package-data in pyproject.toml"
    assert sorted(held - expected) == []


def test_the_wheel_runs_the_demo(wheel, tmp_path, spare, emptied):
    assert_runs_the_demo(wheel, tmp_path, spare)


@pytest.mark.skipif(not (ROOT / ".git").exists(), reason="this is no git checkout")
def test_an_install_from_a_git_url_runs_the_demo(tmp_path, spare, emptied):
    assert_runs_the_demo(f"git+{ROOT.as_uri()}", tmp_path, spare)
