"""Schemathesis sends what the OpenAPI description allows, and what it forbids."""

import os
import subprocess
import sys
from pathlib import Path

from tests.support.helpers import EXAMPLES
from tests.support.serving import served

# Most requests go to a snapshot that exists, at whatever revision it has reached.
CONFIGURATION = """
[dictionaries]
corpora = { values = ["demo"] }
names = { values = ["pen"] }
queries = { values = ["substitutions", "version-text"] }

[parameters]
"path.corpus" = { dictionary = "corpora", probability = 0.8 }
"path.name" = { dictionary = "names", probability = 0.8 }
"path.query" = { dictionary = "queries", probability = 0.8 }
"""


def test_no_request_gives_a_server_error(spare, emptied, tmp_path):
    emptied.load(EXAMPLES / "pen.gve", corpus="demo")
    (tmp_path / "schemathesis.toml").write_text(CONFIGURATION)
    token = emptied.tokens.create("tester", "admin")
    examples = int(os.environ.get("GVE_TEST_EXAMPLES", "50")) // 4
    with served(spare | {"GVE_QUERY_SECONDS": "2"}) as server:
        # Removals come last, so that the other routes have something to work on.
        for selection in ("--exclude-method", "--include-method"):
            done = subprocess.run(
                [
                    *(Path(sys.executable).with_name("st"), "run", f"{server.url}/openapi.json"),
                    *("--header", f"Authorization: Bearer {token}", "--header", "If-Match: *"),
                    *("--checks", "not_a_server_error,response_schema_conformance"),
                    *("--phases", "examples,fuzzing", "--max-examples", str(examples)),
                    *("--request-timeout", "120"),  # A new server's first answers may be slow.
                    *("--seed", "1", "--generation-database", "none", selection, "DELETE"),
                ],
                cwd=tmp_path,
                env=os.environ | {"no_proxy": "127.0.0.1"},
                capture_output=True,
                text=True,
            )

            assert done.returncode == 0, done.stdout + done.stderr
            assert " passed" in done.stdout
