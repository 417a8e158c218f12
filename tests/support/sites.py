"""Reads a published site's files, and serves them below a sub-path as a web host would."""

import threading
from contextlib import contextmanager
from functools import cache, partial
from http.server import SimpleHTTPRequestHandler, ThreadingHTTPServer
from urllib.parse import unquote, urlsplit

from lxml import html

from gve_graph.project.batch.site_folder import FILE_NAME

HOSTILE = '<img src=x onerror="document.title=1"> & "q" </script>{{7*7}}'


def files_in(site):
    """Gives each file's content by its path, without the site's own record."""
    found = (path for path in site.rglob("*") if path.is_file() and path.name != FILE_NAME)
    return {path.relative_to(site).as_posix(): path.read_bytes() for path in found}


def page(site, path):
    return html.fromstring((site / path).read_bytes(), parser=html.HTMLParser(encoding="utf-8"))


def words(site, path, within="//main"):
    return " ".join(" ".join(page(site, path).xpath(f"{within}//text()")).split())


def broken_links(site):
    """Lists what a page links to or loads and the site lacks, and all that it loads from outside.

    A cited line needs no anchor, since the scripts find the lines of any version.
    """

    @cache
    def ids(file):
        return set(page(site, file).xpath("//@id"))

    broken = []
    for file in site.rglob("*.html"):
        for element, _, address, _ in page(site, file).iterlinks():
            parts = urlsplit(address)
            if parts.scheme or parts.netloc:
                is_sound = element.tag == "a" or element.get("rel") == "canonical"
            else:
                target = (file.parent / unquote(parts.path)).resolve() if parts.path else file
                is_sound = target.is_file() and target.is_relative_to(site)
                if is_sound and parts.fragment and ":" not in parts.fragment:
                    is_sound = unquote(parts.fragment) in ids(target)
            if not is_sound:
                broken.append(f"{file.relative_to(site)}: {address}")
    return broken


class _Quiet(SimpleHTTPRequestHandler):
    def log_message(self, *_):
        pass


class _Host(ThreadingHTTPServer):
    request_queue_size = 128


@contextmanager
def hosted(folder):
    """Gives the address of a folder, whose subfolders are sites."""
    with _Host(("127.0.0.1", 0), partial(_Quiet, directory=folder)) as server:
        threading.Thread(target=server.serve_forever, daemon=True).start()
        yield f"http://127.0.0.1:{server.server_port}"
        server.shutdown()
