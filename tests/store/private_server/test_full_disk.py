"""The private server on a real, small filesystem, which only this test's processes can see."""

import os
import subprocess
import sys

import pytest

SCENARIO = """
gve() { echo "$ $*"; "$PYTHON" -m gve_graph "$@" 2>&1 | grep -v '^Still '; }
mount -t tmpfs -o size=100m none disk || exit
trap '"$PYTHON" -m gve_graph db stop' EXIT
gve load pen.txt
cat /dev/zero > disk/filler
gve load long.txt
gve db status
gve text pen
rm disk/filler
gve load long.txt

# Now a client of somebody else meets the full disk, so that no command sees the failure.
cat /dev/zero > disk/filler
"$PYTHON" -c "
from tests.support.servers import driver_for
with driver_for({}) as driver:
    driver.session().run('UNWIND range(1, 9999) AS n CREATE (:Filler {n: n})').consume()"
rm disk/filler
gve db status
gve search pen --json
"""


def test_a_full_disk_is_named_and_the_server_recovers_when_there_is_room(tmp_path, pytestconfig):
    (tmp_path / "disk").mkdir()
    (tmp_path / "pen.txt").write_text("a red pen")
    (tmp_path / "long.txt").write_text(" ".join(map(str, range(20_000))))
    variables = {name: v for name, v in os.environ.items() if not name.startswith("GVE_NEO4J_")}
    variables |= {"GVE_HOME": str(tmp_path / "disk"), "GVE_HEAP_MB": "512"}
    variables |= {"PYTHON": sys.executable, "PYTHONPATH": str(pytestconfig.rootpath)}

    done = subprocess.run(
        ["sh", "-c", 'unshare --map-root-user --mount sh -c "$0"', SCENARIO],
        cwd=tmp_path,
        env=variables,
        capture_output=True,
        text=True,
    )

    if not done.stdout:
        pytest.skip(f"this machine lets a test mount no filesystem: {done.stderr}")
    _, first, refused, status, still, again, failed, search = done.stdout.split("$ ")
    full = f"the disk that holds {tmp_path / 'disk' / 'neo4j'} is full"
    assert "default/pen: 0 operations" in first
    assert f"Error: {full}\n  Try: free some space" in refused
    assert "stopped" in status
    assert f"Error: {full}" in still
    assert "default/long: 0 operations" in again
    assert f"failed: {full}" in failed
    assert '"before": "a red "' in search
