"""`gve serve` as a real process on a free port of loopback."""

import os
import re
import subprocess
import sys
import time
from contextlib import contextmanager
from dataclasses import dataclass

import httpx


@dataclass
class Served:
    url: str
    process: subprocess.Popen

    def client(self, token=None):
        headers = {"Authorization": f"Bearer {token}"} if token else {}
        return httpx.Client(base_url=self.url, headers=headers, timeout=60, trust_env=False)


@contextmanager
def served(environment, *arguments):
    process = subprocess.Popen(
        [sys.executable, "-m", "gve_graph", "serve", "--port", "0", *arguments],
        env=os.environ | environment,
        stdout=subprocess.PIPE,
        text=True,
    )
    try:
        address = re.search(r"http://[^/]+", process.stdout.readline())
        assert address, "the server did not start"
        server = Served(address[0], process)
        with server.client() as client:
            client.get("/health").raise_for_status()
        yield server
    finally:
        process.terminate()
        try:
            process.wait(20)
        finally:
            process.kill()
            process.stdout.close()


def until(condition, seconds=120):
    """The first true result of the condition."""
    deadline = time.monotonic() + seconds
    while not (result := condition()):
        assert time.monotonic() < deadline, "it did not happen"
        time.sleep(0.1)
    return result
