"""Writes the files of one text: its pages, the data that their scripts read, and its downloads."""

from collections.abc import Iterator, Mapping
from contextlib import suppress
from functools import cache
from typing import Any, NamedTuple

from gve_graph.collate.table.versions import is_inferred
from gve_graph.export.context import Context
from gve_graph.export.html.alignment_page import alignment_values
from gve_graph.export.html.reading_page import page_values
from gve_graph.export.iiif import Addresses, manifest_of
from gve_graph.export.pipeline import Export
from gve_graph.export.site import addresses
from gve_graph.export.site.addresses import ROOT
from gve_graph.export.site.entry import Entry, entry_of
from gve_graph.export.site.frame import File, Frame, Link
from gve_graph.export.site.sections import sections_of
from gve_graph.export.tree import Node
from gve_graph.files.saving import bytes_of
from gve_graph.files.tiles import OVERVIEW, overview_size
from gve_graph.formats.json.chain_outline import outline
from gve_graph.formats.json.compact import compact_json
from gve_graph.model.chain.chain import Chain
from gve_graph.model.errors import InputError, LimitError
from gve_graph.model.images import Image
from gve_graph.model.limits import MAX_NUMBER
from gve_graph.model.run.runner import Runner
from gve_graph.model.words import sort_key

_plan = cache(Export.plan)


class Standing(NamedTuple):
    """Where a text stands in a work, or among the texts that are in none.

    It has no position, or one more text would change the pages of all.
    """

    work: Link
    label: str
    previous: Link | None
    following: Link | None


class Setting(NamedTuple):
    """What a text's files depend on, besides the text and the frame.

    The first of `standings` is that by which the text is cited. `absent` has the hashes of its
    local images whose files are not there.
    """

    standings: tuple[Standing, ...]
    absent: frozenset[str] = frozenset()


class TextFiles(NamedTuple):
    """`images` has the hashes of the local images that the files name."""

    files: list[File]
    entry: Entry
    images: list[str]


def until_last_of(chain: Chain, stages: tuple[str, ...]) -> Chain:
    """Returns the chain without the operations that follow the last of these stages."""
    layers = [version.layer for name in stages if (version := chain.find(name))]
    if not layers or max(layers) == chain.versions[-1].layer:
        return chain
    runner = Runner(chain.snapshot(), max_links=MAX_NUMBER)
    while len(runner.chain.revised) > max(layers):
        runner.undo()
    return runner.chain


def text_files(
    frame: Frame, setting: Setting, chain: Chain, snapshot_id: str, pictures: dict[str, Any]
) -> tuple[TextFiles, list[str]]:
    """Returns the files and any warnings. `pictures` is the images' part of the chain's outline."""
    text = _Text(frame, setting, chain, snapshot_id)
    return text.all_files(pictures), text.warnings


def _columns(chain: Chain, *, is_revised: bool) -> list[str]:
    """Names the base, the stages and the latest version. A stage that only names the base is it."""
    versions = [*chain.stages.values(), chain.versions[-1]] if is_revised else chain.versions[-1:]
    is_named = any(one in versions and not one.step.targets() for one in chain.revised[:1])
    return [one.tag for one in chain.versions[:1] * (is_revised and not is_named) + versions]


class _Text:
    def __init__(self, frame: Frame, setting: Setting, chain: Chain, snapshot_id: str) -> None:
        self.warnings: list[str] = []
        self._frame, self._setting, self._chain, self._id = frame, setting, chain, snapshot_id
        self._folder = addresses.text_folder(snapshot_id)
        self._local = [
            image for image in chain.heading.images if image.sha256 not in ("", *setting.absent)
        ]
        self._files: dict[str, bytes] = {}

    def all_files(self, pictures: dict[str, Any]) -> TextFiles:
        frame, chain = self._frame, self._chain
        self._files["text.xml"] = bytes_of(_plan("tei-document").run(chain, self._id)[0])
        chosen = self._keep_chosen_stages()
        is_revised = len(chain.stages) > 1 or any(one.step.targets() for one in chain.revised)
        tree, context = self._start("html", chosen or _columns(chain, is_revised=is_revised))
        values = page_values(tree, context)
        sections, pages = sections_of(values, context)
        self._files["text.txt"] = chain.text(context.versions[-1]).encode()
        self._files["chain.json"] = compact_json(self._outline(pictures)).encode()
        if len(sections) == 1 and is_revised:
            with suppress(InputError, LimitError):
                self._files["sheet.svg"] = _plan("diplomatic").run(chain, self._id)[0].encode()
        if frame.base_url and not all(image.is_missing for image in chain.heading.images):
            self._add_manifest(chosen)
        has_witnesses = self._add_witnesses(chosen)
        views = list(self._image_links())
        picture = next((link.path for link in views if link.path.startswith("images/")), "")

        def page_of(anchor: str) -> str:
            return pages.get(anchor, sections[0].name)

        entry = entry_of(context, sections, page_of, picture, has_witnesses=has_witnesses)
        mentioned = {mention.entity for mention in entry.mentions}
        entities = [entity for entity in chain.heading.entities if entity.id in mentioned]
        values |= {
            "standings": self._setting.standings,
            "sections": sections,
            "is_revised": is_revised,
            "own_files": set(self._files),
            "download_name": addresses.slug(self._id.partition("/")[2]).partition("~")[0],
            "image_links": views,
            "has_remote_images": any(one.url or one.service for one in chain.heading.images),
            "entities": sorted(entities, key=lambda entity: sort_key(entity.name)),
            "cited_version": context.name_of(context.versions[-1]),
        }
        files = [(self._folder + name, content) for name, content in self._files.items()]
        files += [
            frame.page(self._folder + section.name, "text.html", **values, index=index)
            for index, section in enumerate(sections)
        ]
        if self._setting.absent:
            self.warnings.append("the file of a page image is missing; `gve image list` names it")
        return TextFiles(files, entry, [image.sha256 for image in self._local])

    def _keep_chosen_stages(self) -> list[str] | None:
        """Takes the names from the stages that are not to be shown, and lists those that are."""
        chain, wanted = self._chain, self._frame.stages
        if not wanted:
            return None
        for version in chain.versions:
            if version.stage not in wanted:
                version.stage = None
        chain.stages = {name: one for name, one in chain.stages.items() if name in wanted}
        return [name for name in wanted if chain.find(name)] or [chain.versions[-1].tag]

    def _start(self, to: str, chosen: list[str] | None) -> tuple[Node, Context]:
        """Runs a format's builder. Of more stages than a page can hold, it takes the outer two."""
        try:
            return _plan(to).start(self._chain, self._id, chosen, None)
        except LimitError as error:
            self.warnings.append(f"{error.problem}; its page shows the first and the last")
            ends = [self._chain.versions[0].tag, self._chain.versions[-1].tag]
            return _plan(to).start(self._chain, self._id, ends, None)

    def _outline(self, pictures: dict[str, Any]) -> dict[str, Any]:
        chain = self._chain
        local = {image.key: image for image in self._local}
        for info in pictures.get("images", ()):
            if info["kind"] == "file":
                image = local.get(info["key"])
                url = image and ROOT + addresses.image_folder(image.sha256)
                info.update(url=url, kind="file" if image else "missing")
        if all(info["kind"] == "missing" for info in pictures.get("images", ())):
            pictures = {}
        entities = {one.id: ROOT + addresses.entity_path(one.id) for one in chain.heading.entities}
        return outline(chain) | pictures | {"layers": {}, "places": [], "entities": entities}

    def _image_links(self) -> Iterator[Link]:
        for number, image in enumerate(self._chain.heading.images, 1):
            label = image.label or image.name or f"Image {number}"
            if image in self._local:
                yield Link(f"{addresses.image_folder(image.sha256)}/{OVERVIEW}", label)
            elif image.url:
                yield Link(image.url, label)

    def _add_manifest(self, chosen: list[str] | None) -> None:
        base = f"{self._frame.base_url}/"

        def body(image: Image) -> Mapping[str, Any] | None:
            if image not in self._local:
                return None
            service = base + addresses.image_folder(image.sha256)
            size = zip(("width", "height"), overview_size(image.width, image.height), strict=True)
            named = {"id": service, "type": "ImageService3", "profile": "level0"}
            return {"id": f"{service}/{OVERVIEW}", "service": [named], **dict(size)}

        own = base + self._folder
        _, context = self._start("iiif", chosen)
        manifest = manifest_of(context, Addresses(f"{own}manifest.json", own.rstrip("/"), body))
        self._files["manifest.json"] = manifest.encode()
        self.warnings += context.warnings

    def _add_witnesses(self, chosen: list[str] | None) -> bool:
        chain = self._chain
        if len(chain.stages) < 2 or not any(is_inferred(v.step.operation) for v in chain.revised):
            return False
        try:
            values = alignment_values(*self._start("alignment-html", chosen))
        except (InputError, LimitError) as error:
            self.warnings.append(f"the site has no table of its witnesses: {error.problem}")
            return False
        page = self._frame.page(f"{self._folder}witnesses.html", "witnesses.html", **values)
        self._files["witnesses.html"] = page[1]
        return True
