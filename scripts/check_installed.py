"""Runs mypy and import-linter on the package as a wheel installs it.

Neither follows the mapping of api/, cypher/ and examples/ into `gve_graph` in the source tree.
"""

import shutil
import subprocess
import sys
import tempfile
import tomllib
from pathlib import Path

ROOT = Path(__file__).parents[1]
CONFIGURATION = ROOT / "pyproject.toml"


def main() -> int:
    mapping = tomllib.loads(CONFIGURATION.read_text("utf-8"))["tool"]["setuptools"]["package-dir"]
    with tempfile.TemporaryDirectory() as folder:
        for package, source in (
            mapping | {"benchmarks": "benchmarks", "scripts": "scripts"}
        ).items():
            target = Path(folder, *package.split("."))
            shutil.copytree(ROOT / source, target, ignore=shutil.ignore_patterns("__pycache__"))
        shutil.copy(CONFIGURATION, folder)
        cache = ["--cache-dir", str(ROOT / ".mypy_cache")]
        packages = ["-p", "gve_graph", "-p", "benchmarks", "-p", "scripts"]
        commands = (
            ["mypy", *cache, *packages],
            ["lint-imports", "--no-cache"],
        )
        tools = Path(sys.executable).parent
        return max(
            subprocess.run([tools / tool, *arguments], cwd=folder, check=False).returncode
            for tool, *arguments in commands
        )


if __name__ == "__main__":
    sys.exit(main())
