"""The methods of `project.tokens`. The graph holds only the hash of each token."""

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
    """This record says who holds a token and what it allows. It does not hold the token.

    Attributes:
        name: The name that the history records for the holder.
        role: One of `reader`, `editor` and `admin`.
        corpora: The corpora that the token is limited to, or None if it is not limited.
        created: When the token was made, in ISO 8601.
    """

    name: str
    role: str
    corpora: list[str] | None
    created: str


class Tokens(Subject):
    """The methods of `project.tokens` manage the bearer tokens that the server accepts."""

    def create(self, name: str, role: str, corpora: Sequence[str] = ()) -> str:
        """Make a token for the server.

        Args:
            name: The token's name, which the history records for its holder's changes.
            role: One of `reader`, `editor` and `admin`.
            corpora: The corpora that the token is limited to. By default it is not limited.

        Returns:
            The token. Only its hash is stored, so it cannot be shown again.

        Example:
            >>> token = project.tokens.create("mary", "editor", ["demo"])
            >>> project.tokens.identify([token])[token].role
            'editor'
            >>> project.tokens.revoke("mary")
        """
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
        """List all tokens, in the order of their names."""
        rows = read_tokens(self._access.connection())
        return [TokenInfo(*row[:4]) for row in rows]

    def revoke(self, name: str) -> None:
        """Revoke a token, so that every server refuses it from the next request on.

        Args:
            name: The token's name.
        """
        name = check_name(name, "token")
        if all(token.name != name for token in self.list()):
            raise NotFoundError(f"there is no token named {name}", "`gve token list`")
        self._access.database().change("write/revoke", name=name)

    def identify(self, tokens: Iterable[str]) -> dict[str, TokenInfo]:
        """Look tokens up, to learn which are valid and what they allow.

        Args:
            tokens: The tokens themselves, as `create` returned them.

        Returns:
            A record for each valid token. The others are left out.
        """
        given = {_hash(token): token for token in tokens}
        rows = read_tokens(self._access.connection(), [*given])
        return {given[row["hash"]]: TokenInfo(*row[:4]) for row in rows}


def _hash(token: str) -> str:
    """A token has 256 random bits, so its hash needs neither salt nor slowness."""
    return hashlib.sha256(token.encode(errors="replace")).hexdigest()
