"""Decides who may use each route, before the request's body is read.

A route that states no rule is open only to admins.
"""

import asyncio
import logging
import re
import threading
from collections.abc import Callable, Coroutine, Iterator
from contextlib import contextmanager
from dataclasses import dataclass
from typing import Annotated, Any, Literal

from fastapi import Depends, Request, Response
from fastapi.dependencies.models import Dependant
from fastapi.routing import APIRoute
from gve_graph.api.problems import UPSTREAM_PREFIX, RefusedError

from gve_graph.files.json_text import parse_json
from gve_graph.files.recent_answers import RecentAnswers
from gve_graph.model.errors import ConflictError, GveError, InputError, LimitError, Location, cited
from gve_graph.model.names import check_name
from gve_graph.project import Project
from gve_graph.project.access import Progress
from gve_graph.project.tokens import ROLES, TokenInfo
from gve_graph.settings import Limits, check_request

Role = Literal["nobody", "anyone", "reader", "editor", "admin"]
Precondition = Literal["required", "to-replace", "optional"]

_TAG = re.compile(r'(?:W/)?"?([0-9]{1,15})(?:"?[-;]+[a-z]+)*"?')
"""A proxy that compresses an answer weakens its ETag, or adds the coding, as in "3-gzip"."""


def needs(
    role: Role, *, if_match: Precondition | None = None, unlimited: bool = False
) -> dict[str, Any]:
    """State who may use a route, as its `openapi_extra`. The server enforces what this documents.

    `nobody` needs no token. `anyone` needs a reader's, or none with --public-read. `unlimited`
    refuses tokens that are limited to some corpora.
    """
    extra: dict[str, Any] = {"x-role": role, "x-unlimited": unlimited, "x-if-match": if_match}
    if if_match:
        about = "The ETag that the snapshot had when it was read."
        header = {"name": "If-Match", "in": "header", "description": about}
        extra["parameters"] = [
            header | {"required": if_match == "required", "schema": {"type": "string"}}
        ]
    return extra | {"security": [] if role == "nobody" else [{"token": []}]}


class Warnings(Progress):
    """This `Progress` collects the warnings of one request."""

    def __init__(self) -> None:
        self.lines: list[str] = []

    def warn(self, line: str) -> None:
        self.lines.append(line)


@dataclass(slots=True)
class Caller:
    """A caller is the sender of one request, with the rights of their token.

    `project` makes changes in the caller's name, and only at the revision that If-Match named.
    """

    name: str | None
    role: str
    corpora: list[str] | None
    project: Project
    limits: Limits
    warnings: Warnings
    has_condition: bool

    def check_size(self, operations: int = 0, characters: int = 0) -> None:
        check_request(self.limits, operations, characters)

    def may_read(self, item_id: str) -> bool:
        """Say whether the caller's token reaches the corpus of a snapshot's or a work's ID."""
        return self.corpora is None or item_id.partition("/")[0] in self.corpora

    def check_corpus(self, corpus: str) -> None:
        """Refuse the request if the caller's token is limited to other corpora."""
        if self.corpora is not None and check_name(corpus, "corpus") not in self.corpora:
            raise _forbidden(f"this token is limited to {', '.join(self.corpora)}")


async def _caller(request: Request) -> Caller:
    caller: Caller = request.state.caller
    return caller


Calling = Annotated[Caller, Depends(_caller)]
"""A route's parameter of this type receives the request's caller."""


class Authoriser:
    """The authoriser checks each request's token and If-Match against the route's rule."""

    def __init__(self, project: Project, limits: Limits, public_read: bool) -> None:
        self.project = project
        self.limits = limits
        self.public_read = public_read
        self._waiting: dict[str, list[asyncio.Future[TokenInfo | None]]] = {}
        self._looking: asyncio.Task[None] | None = None
        self._reviving = threading.Lock()
        self._recent = RecentAnswers[TokenInfo | None](project.images.folder)

    async def identify(self, token: str) -> TokenInfo | None:
        """Look a token up in the database.

        Nothing is cached, so a revocation holds at once. Requests that wait share one look-up.
        """
        answer: asyncio.Future[TokenInfo | None] = asyncio.get_running_loop().create_future()
        self._waiting.setdefault(token, []).append(answer)
        if self._looking is None or self._looking.done():
            self._looking = asyncio.create_task(self._look_up())
        return await answer

    async def _look_up(self) -> None:
        while self._waiting:
            asked, self._waiting = self._waiting, {}
            answers = [(token, answer) for token, waiting in asked.items() for answer in waiting]
            try:
                found = await asyncio.to_thread(self.project.tokens.identify, list(asked))
            except Exception as error:
                for _, answer in answers:
                    if not answer.done():
                        answer.set_exception(error)
                continue
            for token, answer in answers:
                if not answer.done():
                    answer.set_result(found.get(token))

    def revive_soon(self) -> None:
        """Restart the private server in the background, unless a restart is under way."""

        def revive() -> None:
            try:
                self.project.revive()
            except GveError as error:
                logging.getLogger("gve_graph.api").warning("%s", error)
            finally:
                self._reviving.release()

        if self._reviving.acquire(blocking=False):
            threading.Thread(target=revive, daemon=True).start()

    async def check(self, request: Request, rule: dict[str, Any]) -> Caller:
        role = rule.get("x-role", "admin")
        scheme, _, token = request.headers.get("authorization", "").strip().partition(" ")
        holder = None
        if scheme.lower() == "bearer":
            recent = self._recent.valid() if rule.get("x-remembers-token") else {}
            holder = recent[token] = recent.get(token) or await self.identify(token.strip())
        if holder is None and (scheme or role != "anyone" or not self.public_read):
            problem = "the token is not valid" if scheme else "this needs a token"
            hint = (
                "the header Authorization: Bearer TOKEN; an admin makes one with `gve token create`"
            )
            raise RefusedError(401, problem, hint)
        name, held, corpora = (
            (holder.name, holder.role, holder.corpora) if holder else (None, "reader", None)
        )
        if role != "anyone" and ROLES.index(held) < ROLES.index(role):
            raise _forbidden(f"this needs the role {role}, and the token has {held}")
        if rule.get("x-unlimited") and corpora is not None:
            raise _forbidden("a token that is limited to some corpora cannot do this")
        condition = request.headers.get("if-match", "").strip() if rule.get("x-if-match") else ""
        tag, warnings = _TAG.fullmatch(condition), Warnings()
        project = self.project.acting(name or "", int(tag[1]) if tag else None, progress=warnings)
        caller = Caller(name, held, corpora, project, self.limits, warnings, bool(condition))
        if "corpus" in request.path_params:
            caller.check_corpus(request.path_params["corpus"])
        if not condition and rule.get("x-if-match") == "required":
            raise needs_condition()
        if condition and condition != "*" and not tag:
            raise RefusedError(412, "If-Match is not a snapshot's ETag", 'one such as "3"')
        return caller


def _forbidden(problem: str) -> RefusedError:
    return RefusedError(403, problem, "ask an admin for another token")


def needs_condition() -> RefusedError:
    """Make the error for a change that lacks If-Match."""
    hint = "read the snapshot, and send its ETag as the header If-Match"
    return RefusedError(428, "a change must name the revision that it is meant for", hint)


@contextmanager
def replacing(caller: Caller) -> Iterator[bool]:
    """Yield whether the caller may replace what has an ID, and ask for If-Match if it is taken."""
    try:
        yield caller.has_condition
    except ConflictError:
        if caller.has_condition:
            raise
        raise needs_condition() from None


class _Request(Request):
    """This request enforces the limit on a body's size, and parses JSON as files are parsed."""

    _whole: bytes | None = None
    _parsed: list[Any] | None = None

    async def body(self) -> bytes:
        if self._whole is None:
            most = self.app.state.authoriser.limits.max_body_bytes
            declared, content = self.headers.get("content-length", ""), bytearray()
            too_large = declared.isdecimal() and int(declared[:20]) > most
            if not too_large:
                async for piece in self.stream():
                    content += piece
                    if too_large := len(content) > most:
                        break
            if too_large:
                problem = f"this server takes requests of up to {most:,} bytes"
                raise RefusedError(413, problem, "send less, or have GVE_MAX_BODY_BYTES raised")
            self._whole = bytes(content)
        return self._whole

    async def json(self) -> Any:
        if self._parsed is None:
            try:
                text = (await self.body()).decode("utf-8-sig")
                self._parsed = [parse_json(text, Location("<body>"))]
            except UnicodeDecodeError:
                raise RefusedError(400, "the body is not UTF-8", "encode it as UTF-8") from None
            except InputError as error:
                if isinstance(error, LimitError) and not self.url.path.startswith(UPSTREAM_PREFIX):
                    raise
                refusal = RefusedError(400, error.problem, error.hint)
                refusal.location = error.location
                raise refusal from None
        return self._parsed[0]


def _query_names(dependant: Dependant) -> list[str]:
    inherited = (name for each in dependant.dependencies for name in _query_names(each))
    return [*(field.alias for field in dependant.query_params), *inherited]


def _check_form(request: Request, known: list[str] | None) -> None:
    """Refuse unknown query parameters and multipart forms.

    Ignoring a mistyped parameter, or storing a form as text, would look like success.
    """
    for name in request.query_params:
        if known is not None and name not in known:
            hint = f"one of {', '.join(known)}" if known else "leave it out"
            raise InputError(f"this route has no parameter {cited(name)}", hint)
    if request.headers.get("content-type", "").lower().startswith("multipart/"):
        hint = "send the file itself as the body, as with curl --data-binary @FILE"
        raise RefusedError(415, "this server takes no forms", hint)


class AuthorisedRoute(APIRoute):
    """This route authorises each request, and gives a snapshot's revision as the ETag."""

    def get_route_handler(self) -> Callable[[Request], Coroutine[Any, Any, Response]]:
        handle, rule = super().get_route_handler(), self.openapi_extra or {}
        # Upstream's clients may send parameters that this server does not know.
        known = None if self.path.startswith(UPSTREAM_PREFIX) else _query_names(self.dependant)

        async def authorised(given: Request) -> Response:
            request = _Request(given.scope, given.receive)
            if rule.get("x-role") == "nobody":
                return await handle(request)
            caller = request.state.caller = await request.app.state.authoriser.check(request, rule)
            _check_form(request, known)
            # The body is read here, because FastAPI would hide the reason for a refusal.
            is_json = "json" in request.headers.get("content-type", "json")
            if self.body_field is not None and await request.body() and is_json:
                await request.json()
            response = await handle(request)
            if caller.project.revision and response.status_code != 204:
                response.headers["ETag"] = f'"{caller.project.revision}"'
            return response

        return authorised
