"""The methods of `project.standoff`, which read and write markup as property lists."""

from collections.abc import Mapping, Sequence
from dataclasses import replace as changed
from functools import reduce
from pathlib import PurePath

from gve_graph.formats.standoff import editions, name_tables, stored, witness_lists
from gve_graph.formats.standoff.list_files import ListFile, Source, opened, written
from gve_graph.formats.standoff.name_tables import NameTable
from gve_graph.formats.standoff.properties import (
    DEFAULT_HEAD,
    Edition,
    Property,
    PropertyList,
    digest,
)
from gve_graph.formats.standoff.results import (
    Added,
    Attached,
    Merged,
    PropertyInfo,
    Stripped,
    Updated,
)
from gve_graph.formats.standoff.transfer import transfer, transfer_between_texts
from gve_graph.formats.standoff.units import CODE_POINTS
from gve_graph.model import names
from gve_graph.model.chain.chain import BASE_TAG, Version
from gve_graph.model.collector import collector_paused
from gve_graph.model.errors import ConflictError, InputError, Location, cited
from gve_graph.model.run.runner import Runner
from gve_graph.model.snapshot import Snapshot
from gve_graph.model.stated_markup import MarkupSet, Placed, Seen
from gve_graph.project.access import Subject
from gve_graph.project.markup import addressed_ranges
from gve_graph.project.standoff_origins import origin_of
from gve_graph.store.writing import EditResult


class Standoff(Subject):
    """The methods of `project.standoff` read and write markup as standoff property lists.

    Give a file as a `pathlib.Path`. A string or bytes are taken as the content itself.
    """

    def strip(
        self,
        xml: Source,
        recipe: Source | None = None,
        *,
        dictionary: Source | None = None,
        whitespace: str = "trim",
        unit: str | None = None,
        encoding: str | None = None,
    ) -> Stripped:
        """Separate an XML document into its text and lists in STIL. This needs no database.

        Args:
            xml: The XML document.
            recipe: The XML rules, which say what elements to rename, remove and set apart.
            dictionary: A word list, which decides whether a hyphen at a line end is weak or strong.
            whitespace: What to do with white space beside tags: `trim` indentation, `collapse`
                blank lines as well, or `keep` all of it.
            unit: What offsets count: `code-points` (the default), `utf-16` or `bytes`.
            encoding: The code page of files that are not Unicode, such as `cp1252`.

        Example:
            >>> stripped = project.standoff.strip("<l>Who keeps the <hi>gate</hi>?</l>")
            >>> stripped.text
            'Who keeps the gate?'
            >>> project.standoff.load("plays/gate", stripped.text, stripped.stil).version
            'v0'
            >>> [(found.name, found.text) for found in project.markup.list("plays/gate")]
            [('l', 'Who keeps the gate?'), ('hi', 'gate')]
        """
        from gve_graph.formats.standoff.stripping import MAIN, strip

        source, unit = opened(xml, "XML", encoding), unit or CODE_POINTS
        text, lists = strip(source, recipe, dictionary, whitespace, self._warn)
        head, edition = DEFAULT_HEAD, Edition(digest(text), unit=unit)
        found = {n: written(PropertyList(p, head, edition), text, unit) for n, p in lists.items()}
        return Stripped(text, found.pop(MAIN), found)

    def load(
        self,
        snapshot: str,
        text: Source,
        *lists: Source,
        unit: str | None = None,
        keep_line_ends: bool = False,
        encoding: str | None = None,
        replace: bool = False,
    ) -> Attached:
        """Store a text and its property lists as a new snapshot.

        Args:
            snapshot: The ID of the new snapshot, as `corpus/name`.
            text: The base text.
            *lists: The property lists. Each becomes a layer of markup.
            unit: What offsets count: `code-points` (the default), `utf-16` or `bytes`.
            keep_line_ends: Whether carriage returns stay in the text, and count in offsets.
            encoding: The code page of files that are not Unicode, such as `cp1252`.
            replace: Whether to overwrite a snapshot that has the same ID. Its history is kept.
        """
        snapshot_id, source = names.snapshot_id(snapshot), opened(text, "text", encoding)
        files = [ListFile.read(listed, encoding) for listed in lists]
        base = editions.base_text(text, source, files, keep_line_ends, self._warn)
        if not files and PurePath(source.path).suffix.lower() == ".xml":
            self._warn(f"{source.path}: its tags stay in the text; see `gve standoff strip`")
        items: list[Placed] = []
        entries: stored.Lists = {}
        counts: dict[str, int] = {}
        for file in files:
            layer = stored.layer_name(_layer_for(file), entries)
            listed = file.on(base, unit, self._warn)
            items += _placed(listed, layer, BASE_TAG)
            entries[layer], counts[layer] = {"head": listed.head}, len(listed.properties)
        table = reduce(name_tables.joined, (file.table for file in files), NameTable())
        made = Snapshot(base, markup=MarkupSet(items, stored.scheme_with(entries, table)))
        self._access.writer().store(snapshot_id, made, PurePath(source.path).name, replace=replace)
        return Attached(snapshot_id, BASE_TAG, counts)

    def attach(
        self,
        snapshot: str,
        properties: Source,
        *,
        version: str | None = None,
        layer: str | None = None,
        unit: str | None = None,
        language: str | None = None,
        encoding: str | None = None,
        replace: bool = False,
    ) -> Attached:
        """Store a list on one version, as a layer that follows the text into all the others.

        Args:
            snapshot: The snapshot's ID, as `corpus/name`.
            properties: The property list.
            version: The tag or stage of the version that it describes. The default is the latest.
            layer: The layer for the list. By default it is named after the file.
            unit: What offsets count: `code-points` (the default), `utf-16` or `bytes`.
            language: The language that the list's names are in, if they are translations.
            encoding: The code page of files that are not Unicode, such as `cp1252`.
            replace: Whether the list replaces the markup that the layer has already.
        """
        snapshot_id, file = names.snapshot_id(snapshot), ListFile.read(properties, encoding)
        name = stored.layer_name(_layer_for(file) if layer is None else layer)
        if layer not in (None, name):
            raise InputError(f"{cited(layer or '')} cannot be the name of a layer", name)

        def work(runner: Runner, _: int) -> EditResult[Attached]:
            chain = runner.chain
            chosen, entries = chain.version(version), stored.lists_of(chain)
            if entries.get(name, {}).get("witness"):
                hint = "`gve standoff merge` to replace it, or another --layer"
                raise ConflictError(f"the layer {name} is the list of a witness", hint)
            if not replace and any(name in m.layers for m in chain.marking.items.values()):
                hint = "--replace to swap it for this list, or another --layer to have both"
                raise ConflictError(f"{snapshot_id} has markup in the layer {name}", hint)
            editions.check_current(file, chain, chosen, snapshot_id)
            table = name_tables.joined(stored.table_of(chain), file.table)
            listed = file.in_original_names(table, language).on(
                chain.text(chosen), unit, self._warn
            )
            items = [*stored.release(runner, [name]), *_placed(listed, name, chosen.tag)]
            runner.mark(items, stored.scheme_with(entries | {name: {"head": listed.head}}, table))
            counts = {name: len(listed.properties)}
            result = Attached(snapshot_id, stored.name_of(chain, chosen), counts)
            return EditResult(result, f"attach {counts[name]:,} properties as {name}")

        return self._access.writer().edit(snapshot_id, "standoff", work)

    def export(
        self,
        snapshot: str,
        version: str | None = None,
        *,
        layers: Sequence[str] = (),
        unit: str | None = None,
        language: str | None = None,
        table: bool = False,
        plain: bool = False,
    ) -> str:
        """Return the markup of a version as a property list, by default in STIL.

        Args:
            snapshot: The snapshot's ID, as `corpus/name`.
            version: A version's tag or stage. The default is the latest version.
            layers: The layers to export. By default all markup is combined.
            unit: What offsets count: `code-points` (the default), `utf-16` or `bytes`.
            language: The language to translate the names into.
            table: Whether the list opens with a name table, and cites names by number.
            plain: Whether to leave out the key `edition`, which says what text the list describes.
        """
        chain, unit = self._access.chain(snapshot), unit or CODE_POINTS
        chosen, known = chain.version(version), stored.table_of(chain)
        listed, warnings = stored.list_in(chain, chosen, _listed(layers))
        text, words = chain.text(chosen), name_tables.words_in(known, language)
        where = names.snapshot_id(snapshot), stored.name_of(chain, chosen)
        edition = Edition(digest(text), *where, self._access.author.revision, unit, language)
        properties = name_tables.renamed(listed.properties, words)
        listed = PropertyList(properties, listed.head, Edition() if plain else edition)
        for warning in warnings:
            self._warn(warning)
        return written(
            listed, text, unit, name_tables.in_language(known, language) if table else None
        )

    def names(
        self,
        snapshot: str,
        table: Source | None = None,
        *,
        language: str | None = None,
        encoding: str | None = None,
    ) -> NameTable:
        """Return a snapshot's name table, after adding any new names and translations.

        Args:
            snapshot: The snapshot's ID, as `corpus/name`.
            table: A name table to add. By default nothing is changed.
            language: The language to show the names in. It is also taken as the language of a
                `table` that states none.
            encoding: The code page of files that are not Unicode, such as `cp1252`.
        """
        if table is None:
            return name_tables.in_language(stored.table_of(self._access.chain(snapshot)), language)
        source = opened(table, "name table", encoding)
        text = source.filled_text('a line such as "1 italics" for each name')

        def work(runner: Runner, _: int) -> EditResult[NameTable]:
            known = stored.table_of(runner.chain)
            given, _list = name_tables.read_table(text, source.path, known.names, language)
            new = name_tables.joined(known, given)
            shown = name_tables.in_language(new, language)
            if new == known:
                return EditResult(shown, None)
            runner.mark([], stored.scheme_with(stored.lists_of(runner.chain), new))
            return EditResult(shown, " ".join(["names", *given.languages]))

        return self._access.writer().edit(names.snapshot_id(snapshot), "standoff", work)

    @collector_paused()
    def update(
        self,
        snapshot: str,
        properties: Source,
        *,
        from_version: str | None = None,
        to_version: str | None = None,
        text: Source | None = None,
        unit: str | None = None,
        encoding: str | None = None,
    ) -> Updated:
        """Adjust a property list to another version of its text. Nothing is stored.

        Args:
            snapshot: The snapshot's ID, as `corpus/name`.
            properties: The property list.
            from_version: The version that the list describes. The default is the one that it names.
            to_version: The version to adjust the list to. The default is the latest.
            text: The text that the list describes, in place of `from_version`.
            unit: What offsets count: `code-points` (the default), `utf-16` or `bytes`.
            encoding: The code page of files that are not Unicode, such as `cp1252`.
        """
        if from_version is not None and text is not None:
            raise InputError("both a version and a text are given", "--from or --text alone")
        snapshot_id, file = names.snapshot_id(snapshot), ListFile.read(properties, encoding)
        links, edition = self._access.settings.max_links, file.listed.edition
        bare = changed(self._access.chain(snapshot).snapshot(), markup=None)
        runner, revision = Runner(bare, max_links=links), self._access.author.revision
        chain, source = runner.chain, None
        target = chain.version(to_version)
        if text is None:
            source, old = origin_of(self._access, snapshot_id, file, chain, from_version)
        else:
            given = opened(text, "text", encoding)
            old = editions.base_text(text, given, [file], False, self._warn)
        listed, new, unit = file.on(old, unit, self._warn), chain.text(target), file.unit(unit)
        if source is None:
            transferred = transfer_between_texts(listed.properties, old, new, links)
        else:
            transferred = transfer(runner, listed.properties, source, [target])[target]
        name, before = (
            stored.name_of(chain, target),
            stored.name_of(chain, source) if source else "",
        )
        edition = Edition(digest(new), snapshot_id, name, revision, unit, edition.language)
        result = PropertyList(editions.updated(listed, transferred), listed.head, edition)
        document = written(result, new, unit, file.table if file.table.names else None)
        removed = [
            PropertyInfo(item.name, before, item.start, item.end, old[item.start : item.end])
            for item, ranges in zip(listed.properties, transferred, strict=True)
            if not ranges
        ]
        return Updated(document, name, len(transferred) - len(removed), removed)

    @collector_paused()
    def merge(
        self,
        snapshot: str,
        *lists: Source | tuple[str, Source],
        unit: str | None = None,
        language: str | None = None,
        encoding: str | None = None,
    ) -> Merged:
        """Give collated witnesses their lists, and store once the properties that they share.

        Args:
            snapshot: The snapshot's ID, as `corpus/name`.
            *lists: For each witness, a pair of its version and its list, or a file that is named
                after the witness.
            unit: What offsets count: `code-points` (the default), `utf-16` or `bytes`.
            language: The language that the lists' names are in, if they are translations.
            encoding: The code page of files that are not Unicode, such as `cp1252`.
        """
        if not lists:
            raise InputError("no list is given", "one for each witness")
        pairs = [given if isinstance(given, tuple) else (None, given) for given in lists]
        files = [(name, ListFile.read(listed, encoding)) for name, listed in pairs]
        snapshot_id = names.snapshot_id(snapshot)

        def work(runner: Runner, _: int) -> EditResult[Merged]:
            chain = runner.chain
            table = reduce(
                name_tables.joined, (file.table for _, file in files), stored.table_of(chain)
            )
            given: dict[Version, PropertyList] = {}
            for name, file in files:
                version = (
                    witness_lists.witness_for(chain, file) if name is None else chain.version(name)
                )
                if version in given:
                    problem = f"this is a second list for {stored.name_of(chain, version)}"
                    raise InputError(problem, "one list for each witness", Location(file.path))
                editions.check_current(file, chain, version, snapshot_id)
                original = file.in_original_names(table, language)
                given[version] = original.on(chain.text(version), unit, self._warn)
            merged = witness_lists.merge(runner, given, table)
            return EditResult(merged, f"merge the lists of {', '.join(merged.witnesses)}")

        return self._access.writer().edit(snapshot_id, "standoff", work)

    def add(
        self,
        snapshot: str,
        name: str,
        address: str,
        *,
        version: str | None = None,
        annotations: Mapping[str, str] | None = None,
        milestone: bool = False,
        share: bool = False,
    ) -> Added:
        """Add a property to the list of one witness, or of all that have its passage.

        Args:
            snapshot: The snapshot's ID, as `corpus/name`.
            name: The property's name.
            address: The text to mark, as an operation's address or just the words.
            version: The tag or stage of the witness. The default is the latest version.
            annotations: The property's annotations, by name.
            milestone: Whether to mark the place before the address, and not its text.
            share: Whether the other witnesses that have the passage get the property too.
        """
        pairs = tuple((key, str(value)) for key, value in (annotations or {}).items())
        names.check_name(name, "property")
        names.check_text("".join(key + value for key, value in pairs), "an annotation")

        def work(runner: Runner, _: int) -> EditResult[Added]:
            chosen = runner.chain.version(version)
            (start, end), *_others = addressed_ranges(runner, chosen, [address])
            item = Property(name, start, start if milestone else end, pairs)
            added = witness_lists.add(runner, chosen, item, share=share)
            return EditResult(added, f"add {name} on {cited(added.added[0].text)}")

        return self._access.writer().edit(names.snapshot_id(snapshot), "standoff", work)

    @collector_paused()
    def html(
        self,
        snapshot: str,
        version: str | None = None,
        *,
        css: Source | None = None,
        layers: Sequence[str] = (),
        language: str | None = None,
        encoding: str | None = None,
    ) -> str:
        """Return a version as an HTML page, in which a stylesheet chooses the elements.

        Args:
            snapshot: The snapshot's ID, as `corpus/name`.
            version: A version's tag or stage. The default is the latest version.
            css: The stylesheet. Its rule `p.speech` makes each property `speech` a `p`. By default
                every property is a `span`.
            layers: The layers to show. By default all are shown.
            language: The language of the names in the stylesheet, if they are translations.
            encoding: The code page of files that are not Unicode, such as `cp1252`.
        """
        from gve_graph.export.html.styled_page import write_page

        rules = None if css is None else opened(css, "stylesheet", encoding).text()
        chain = self._access.chain(snapshot)
        chosen, words = (
            chain.version(version),
            name_tables.words_in(stored.table_of(chain), language),
        )
        listed, _absent = stored.list_in(chain, chosen, _listed(layers))
        title = chain.heading.title or names.snapshot_id(snapshot).partition("/")[2]
        page, warnings = write_page(title, chain.text(chosen), listed.properties, rules, words)
        for warning in warnings:
            self._warn(warning)
        return page

    def _warn(self, line: str) -> None:
        self._access.progress.warn(line)


def _layer_for(file: ListFile) -> str:
    return stored.KEY if file.path.startswith("<") else witness_lists.stem_of(file)


def _listed(layers: Sequence[str]) -> Sequence[str]:
    return [layers] if isinstance(layers, str) else layers


def _placed(listed: PropertyList, layer: str, tag: str) -> list[Placed]:
    return [
        (stored.property_markup(item, {layer: place}), Seen(((item.start, item.end),), tag))
        for place, item in enumerate(listed.properties)
    ]
