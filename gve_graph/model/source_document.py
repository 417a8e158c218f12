"""The TEI file that a snapshot was read from, which is kept so that it can be given back."""

from dataclasses import dataclass, field

CHOICES = ("original", "edited")
"""The sides of a TEI `choice` that can be read as the text."""


@dataclass(frozen=True, slots=True)
class SourceDocument:
    """A file's bytes, and all else that is needed to read them again in the same way.

    Where each character and operation stands in the file is not stored: reading the file again
    tells, so that it cannot go stale.

    Attributes:
        name: The file's name, without its folder.
        content: The file's bytes. For a member of a `teiCorpus`, the other members are left out.
        encoding: The encoding that the editor named for it, if any.
        choice: The side of each `choice` that was read, of `CHOICES`.
        hand: The main hand, if it was inferred from another file.
        lines_left_out: A line number, and how many lines of other members stood before that line.
        included: The bytes of each file that it includes, by its path from the document's folder.
        markups: The highest number that its markup got. Later markup gets higher numbers.
        fingerprint: A digest of the snapshot as it was read, which shows whether it has changed.
    """

    name: str
    content: bytes = field(repr=False)
    encoding: str | None = None
    choice: str = CHOICES[0]
    hand: str | None = None
    lines_left_out: tuple[int, int] = (0, 0)
    included: dict[str, bytes] = field(default_factory=dict, repr=False)
    markups: int = 0
    fingerprint: str = ""
