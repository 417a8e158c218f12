"""The methods of `project.views`, which check markup out as a file and merge edits back."""

from __future__ import annotations

import builtins
import json
from collections import Counter
from collections.abc import Iterable, Mapping
from dataclasses import replace
from pathlib import Path
from typing import Any, Literal

from gve_graph.files import PathLike
from gve_graph.files.keeping import digest_of
from gve_graph.files.saving import file_stem
from gve_graph.files.source_file import SourceFile
from gve_graph.formats.json.stored_snapshots import snapshot_of
from gve_graph.formats.tagml.spelling import plain_name
from gve_graph.model import names
from gve_graph.model.chain.chain import Chain
from gve_graph.model.collector import collector_paused
from gve_graph.model.errors import InputError, Location, NotFoundError, cited
from gve_graph.model.run.runner import Runner
from gve_graph.project.access import Subject
from gve_graph.store.history import read_revision
from gve_graph.store.reading import read_info
from gve_graph.store.view_definitions import read_definitions, write_definition
from gve_graph.store.writing import EditResult
from gve_graph.views import checkouts, definitions
from gve_graph.views.checkout_changes import ViewChange
from gve_graph.views.checkout_files import read_checkout, save_checkout
from gve_graph.views.checkouts import Header
from gve_graph.views.edited_checkout import EditedCheckout, unknown_origin
from gve_graph.views.markup_decisions import CommitPolicy
from gve_graph.views.results import Checkout, CheckoutStatus, Commit, ViewInfo


class Views(Subject):
    """The methods of `project.views` check markup out as a TAGML file, and merge edits back.

    All corpora share the views. A checked-out file names its own snapshot in its first line.
    """

    def define(
        self, name: str, definition: Mapping[str, Any] | PathLike, *, encoding: str | None = None
    ) -> ViewInfo:
        """Store a view. It replaces any view that has the same name.

        Args:
            name: The view's name.
            definition: A mapping, or the path of a JSON file, with any of the keys `includeLayers`,
                `excludeLayers`, `includeMarkup`, `excludeMarkup` and `version`.
            encoding: The file's code page, if it is not Unicode, such as `cp1252`.
        """
        name, where = names.check_name(name, "view"), None
        if isinstance(definition, Mapping):
            given = dict(definition)
        else:
            where = Location(str(definition))
            given = definitions.stated_in(SourceFile.open(Path(definition), encoding))
        checked = definitions.checked(given, where)
        for key in given.keys() - set(definitions.KEYS):
            self._access.progress.warn(f"The key {cited(str(key))} means nothing, and is ignored.")
        text = json.dumps(checked, ensure_ascii=False)
        names.check_text(text, "the view")
        write_definition(self._access.database(), name, text)
        return ViewInfo(name, checked)

    def list(self) -> builtins.list[ViewInfo]:
        """List all views, in the order of their names."""
        stored = read_definitions(self._access.database())
        return [ViewInfo(name, json.loads(text)) for name, text in sorted(stored.items())]

    def remove(self, name: str) -> ViewInfo:
        """Remove a view. Files that were checked out with it can still be committed.

        Args:
            name: The view's name.

        Returns:
            The view that was removed.
        """
        view = self._view(name)
        write_definition(self._access.database(), view.name, None)
        return view

    @collector_paused()
    def checkout(
        self,
        snapshot: str,
        view: str | None = None,
        *,
        version: str | None = None,
        output: PathLike | None = None,
        force: bool = False,
    ) -> Checkout:
        """Write a snapshot as TAGML that can be edited and then committed.

        Args:
            snapshot: The snapshot's ID, as `corpus/name`.
            view: The name of the view that chooses the markup. By default all markup is shown.
            version: The tag or stage of the only version to show, or `latest`. The default is the
                view's version, or else all versions, as variation.
            output: A file or a folder to save the checkout in. By default it is only returned.
            force: Whether to replace any file, which is then kept as `NAME.1.bak`. Otherwise only
                an unedited checkout is replaced.
        """
        chosen = None if view is None else self._view(view)
        definition = chosen.definition if chosen else {}
        chain, wanted = self._access.chain(snapshot), version or definition.get("version")
        if wanted == definitions.LATEST and not chain.find(wanted):
            wanted = chain.versions[-1].tag
        tag = chain.version(wanted).tag if wanted else None
        known = names.snapshot_id(snapshot), self._access.author.revision or 0
        checkout = _checkout(
            chain, Header(*known, chosen.name if chosen else None, tag, definition, [])
        )
        checkout.warnings.extend(definitions.idle_lists(definition, chain))
        if output is None:
            return checkout
        path = save_checkout(checkout, output, self._access.keeper(), force=force)
        return replace(checkout, filename=str(path))

    def status(
        self, file: PathLike | bytes, *, snapshot: str | None = None, encoding: str | None = None
    ) -> CheckoutStatus:
        """Tell where a checkout is from, whether it is edited, and its snapshot's revision now.

        Args:
            file: The path of a checked-out file, or its bytes.
            snapshot: The ID of the snapshot that the file must come from. By default any will do.
            encoding: The file's code page, if it is not Unicode, such as `cp1252`.
        """
        found = read_checkout(file, snapshot, encoding)
        header = found.header
        try:
            latest = read_info(self._access.connection(), header.snapshot)["revision"]
        except NotFoundError:
            latest = None
        known = header.snapshot, header.revision, header.view, header.version
        return CheckoutStatus(*known, found.edited, latest)

    @collector_paused()
    def diff(
        self, file: PathLike | bytes, *, snapshot: str | None = None, encoding: str | None = None
    ) -> builtins.list[ViewChange]:
        """List what was changed in a file since it was checked out.

        Args:
            file: The path of a checked-out file, or its bytes.
            snapshot: The ID of the snapshot that the file must come from. By default any will do.
            encoding: The file's code page, if it is not Unicode, such as `cp1252`.
        """
        return self._edited(file, snapshot, encoding).changes

    @collector_paused()
    def commit(
        self,
        file: PathLike | bytes,
        *,
        snapshot: str | None = None,
        layer: str | None = None,
        markup: Literal["beside", "replace"] = "beside",
        text: Literal["replacement", "variation"] = "replacement",
        old_layer: str | None = None,
        encoding: str | None = None,
    ) -> Commit:
        """Merge the changes in a checked-out file into its snapshot, all of them or none.

        A file that is given by its path is then overwritten with a checkout of the new revision.

        Args:
            file: The path of a checked-out file, or its bytes.
            snapshot: The ID of the snapshot that the file must come from. By default any will do.
            layer: The layer for the changed markup. By default it is named after the author.
            markup: With `beside`, changed markup is stored beside the old. With `replace`, it
                replaces the old.
            text: With `replacement`, TAGML shows only a new reading. With `variation`, it shows the
                old and the new one as branches.
            old_layer: A layer for old markup that has none, and that changed markup is stored
                beside.
            encoding: The file's code page, if it is not Unicode, such as `cp1252`.

        Example:
            >>> checkout = project.views.checkout("demo/pen", version="latest")
            >>> edited = checkout.text.replace("a cat", "a [noun>cat<noun]")
            >>> project.views.commit(edited.encode(), layer="grammar").layers
            ['grammar']
        """
        policy = _policy(self._access.author.name, layer, markup, text, old_layer)
        read = None if isinstance(file, bytes) else digest_of(Path(file))
        edited = self._edited(file, snapshot, encoding)
        header, changes = edited.header, edited.changes
        if not changes:
            return Commit(header.snapshot, self._access.author.revision or 0, [], 0, [], [], None)

        def work(runner: Runner, revision: int) -> EditResult[Commit]:
            merged, next_header = edited.merge(runner, policy, moved=revision != header.revision)
            done = changes, merged.operations, merged.layers, merged.warnings
            if not merged.changed:
                return EditResult(Commit(header.snapshot, revision, *done, None), None)
            merged.warnings.extend(_blank_edits(changes))
            checkout = _checkout(runner.chain, replace(next_header, revision=revision + 1))
            counts = Counter(f"{change.kind} {change.subject}" for change in changes)
            summary = ", ".join(f"{what} ×{number}" for what, number in counts.items())
            summary = f"{header.view}: {summary}" if header.view else summary
            return EditResult(Commit(header.snapshot, revision + 1, *done, checkout), summary)

        commit = self._access.writer().edit(header.snapshot, "commit", work)
        if commit.checkout and not isinstance(file, bytes) and Path(file).is_file():
            try:
                # The file's work is stored now, unless it was saved again meanwhile.
                is_stored = digest_of(Path(file)) == read
                self._access.keeper().save(Path(file), commit.checkout.text, expendable=is_stored)
            except InputError as error:
                commit.warnings.append(
                    f"the commit is stored, but {file} is as it was: {error.problem}"
                )
        return commit

    def _view(self, name: str) -> ViewInfo:
        views = {view.name: view for view in self.list()}
        if found := views.get(names.check_name(name, "view")):
            return found
        hint = f"one of {', '.join([*views][:20])}" if views else "`gve view define` makes one"
        raise NotFoundError(f"there is no view {cited(name)}", hint)

    def _edited(
        self, file: PathLike | bytes, snapshot: str | None, encoding: str | None
    ) -> EditedCheckout:
        source, path, header, _ = read_checkout(file, snapshot, encoding)
        chain = self._access.chain(header.snapshot)
        current = self._access.author.revision or 0
        if not 1 <= header.revision <= current:
            raise unknown_origin(header, path)
        if header.revision < current:
            try:
                earlier = read_revision(self._access.connection(), header.snapshot, header.revision)
            except NotFoundError:
                raise unknown_origin(header, path) from None
            chain = Runner(snapshot_of(earlier), max_links=self._access.settings.max_links).chain
        return EditedCheckout(source, path, chain)


def _checkout(chain: Chain, header: Header) -> Checkout:
    rendered = checkouts.render_chain(chain, chain.tags[header.version] if header.version else None)
    body = checkouts.body_of(rendered, header)
    stem = file_stem(header.snapshot + (f"-{header.view}" if header.view else ""))
    known = header.snapshot, header.revision, header.view, header.version
    return Checkout(*known, f"{stem}.tagml", header.above(body.text), body.warnings)


def _blank_edits(changes: Iterable[ViewChange]) -> list[str]:
    """Warn of edits that change only white space.

    Text editors trim, indent and wrap without being asked, and in TAGML that changes the text.
    """
    lines = [c.line for c in changes if c.subject == "text" and c.old.split() == c.new.split()]
    if not lines:
        return []
    more = f" and in {len(lines) - 1:,} more places" * (len(lines) > 1)
    return [
        f"only white space is changed in line {lines[0]}{more}; "
        "if your editor did that unasked, `gve revert` takes the commit back"
    ]


def _policy(
    author: str, layer: str | None, markup: str, text: str, old: str | None
) -> CommitPolicy:
    for given, choices in ((markup, ("beside", "replace")), (text, ("replacement", "variation"))):
        if given not in choices:
            raise InputError(f"there is no policy {cited(given)}", " or ".join(choices))
    for name in (layer, old):
        if name is not None and (plain_name(name) != name or len(name) > names.MAX_NAME):
            hint = "letters, digits and underscores, with hyphens only inside"
            raise InputError(f"{cited(name)} cannot be the name of a layer", hint)
    layer = layer or plain_name(author or "editor")
    if old == layer:
        raise InputError(f"the old and the new markup cannot both go into {layer}", "two names")
    return CommitPolicy(author, layer, markup == "replace", text == "variation", old)
