"""`project.tokens`: who may use the server. The graph holds only each token's hash."""

from __future__ import annotations

import builtins
import hashlib
import secrets
from collections.abc import Iterable, Sequence
from dataclasses import dataclass

from gve_graph.model.errors import ConflictError, InputError, NotFoundError, cited
from gve_graph.model.names import check_name
from gve_graph.project.access import Subject
from gve_graph.store.access_tokens import read_tokens

ROLES = ("reader", "editor", "admin")


@dataclass(frozen=True, slots=True)
class TokenInfo:
    """`corpora` are those that the token is limited to, or None."""

    name: str
    role: str
    corpora: list[str] | None
    created: str


class Tokens(Subject):
    """Bearer tokens for the server. A token's name is its holder's in the history."""

    def create(self, name: str, role: str, corpora: Sequence[str] = ()) -> str:
        """Returns the token, which cannot be shown again."""
        if role not in ROLES:
            raise InputError(f"there is no role {cited(role)}", f"one of {', '.join(ROLES)}")
        name, token = check_name(name, "token"), f"gve_{secrets.token_urlsafe(32)}"
        listed = [corpora] if isinstance(corpora, str) else corpora
        allowed = sorted({check_name(corpus, "corpus") for corpus in listed}) or None
        rows = self._access.database().change(
            "write/token", name=name, hash=_hash(token), role=role, corpora=allowed
        )
        if rows[0]["hash"] != _hash(token):
            raise ConflictError(f"a token named {name} exists", "another name, or revoke it first")
        return token

    def list(self) -> builtins.list[TokenInfo]:
        """All tokens, by name."""
        rows = read_tokens(self._access.connection())
        return [TokenInfo(*row[:4]) for row in rows]

    def revoke(self, name: str) -> None:
        """From now on, every server refuses the token."""
        name = check_name(name, "token")
        if all(token.name != name for token in self.list()):
            raise NotFoundError(f"there is no token named {name}", "`gve token list`")
        self._access.database().change("write/revoke", name=name)

    def identify(self, tokens: Iterable[str]) -> dict[str, TokenInfo]:
        """Those of the tokens that are valid, with what each may do."""
        given = {_hash(token): token for token in tokens}
        rows = read_tokens(self._access.connection(), [*given])
        return {given[row["hash"]]: TokenInfo(*row[:4]) for row in rows}


def _hash(token: str) -> str:
    """A token has 256 random bits, so its hash needs neither salt nor slowness."""
    return hashlib.sha256(token.encode(errors="replace")).hexdigest()
