"""A loopback relay to the tests' Neo4j. It can lose a commit, pause a read, or misname Neo4j."""

import re
import socket
import threading
from contextlib import contextmanager, suppress
from urllib.parse import urlsplit

_COMMIT = b"\x00\x02\xb0\x12\x00\x00"
_PULL_1000, _PULL_1 = b"\x81n\xc9\x03\xe8", b"\x81n\xc9\x00\x01"
_AGENT = re.compile(rb"(?<=Neo4j/)[0-9.]+")


class Relay:
    def __init__(self, uri):
        self._target = urlsplit(uri).hostname, urlsplit(uri).port or 7687
        self.listener = socket.create_server(("127.0.0.1", 0))
        self.uri = f"bolt://127.0.0.1:{self.listener.getsockname()[1]}"
        self.lost = 0
        self.version = None
        """What the server is to call itself, such as b"5.20"."""
        self._plan = None
        self._pulls = []
        self._before = None
        self.sent = b""
        """All that clients have sent."""
        self.rename = None
        """A pair of addresses of one length. In answers, the second stands for the first."""

    def before(self, words, meanwhile):
        """Run `meanwhile` just before the server gets the next statement with these words."""
        self._before = words.encode(), meanwhile

    def pause_next_read(self, meanwhile):
        """Let the server send just one row, and run `meanwhile` before it works out the others."""
        self._pulls = [None, meanwhile]

    def lose_next_commit(self, *, delivered, meanwhile=lambda: None):
        """Cut the line at the next commit, before the server gets it or before it answers."""
        self._plan = delivered, meanwhile

    def serve(self):
        with suppress(OSError):
            while True:
                client = self.listener.accept()[0]
                threading.Thread(target=self._relay, args=[client], daemon=True).start()

    def _renamed(self, agent):
        return (self.version + b".").ljust(len(agent[0]), b"0")

    def _relay(self, client):
        muted, answered = threading.Event(), threading.Event()

        def downstream():
            with suppress(OSError):
                while (chunk := server.recv(65536)) and not muted.is_set():
                    chunk = chunk.replace(*self.rename) if self.rename else chunk
                    client.sendall(_AGENT.sub(self._renamed, chunk) if self.version else chunk)
            answered.set()

        with client, socket.create_connection(self._target) as server, suppress(OSError):
            for end in (client, server):
                end.setsockopt(socket.IPPROTO_TCP, socket.TCP_NODELAY, 1)
            threading.Thread(target=downstream, daemon=True).start()
            while chunk := client.recv(65536):
                self.sent += chunk
                if self._before and self._before[0] in chunk:
                    meanwhile, self._before = self._before[1], None
                    meanwhile()
                if _PULL_1000 in chunk and self._pulls:
                    if meanwhile := self._pulls.pop(0):
                        meanwhile()
                    else:
                        chunk = chunk.replace(_PULL_1000, _PULL_1)
                if chunk == _COMMIT and self._plan:
                    (delivered, meanwhile), self._plan = self._plan, None
                    if delivered:
                        muted.set()
                        server.sendall(chunk)
                        answered.wait()
                    self.lost += 1
                    server.shutdown(socket.SHUT_RDWR)
                    meanwhile()
                    return
                server.sendall(chunk)
            server.shutdown(socket.SHUT_RDWR)


@contextmanager
def relay_to(uri):
    relay = Relay(uri)
    threading.Thread(target=relay.serve, daemon=True).start()
    with relay.listener:
        yield relay
        with suppress(OSError):
            relay.listener.shutdown(socket.SHUT_RDWR)
