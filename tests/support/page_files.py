"""Writes small files of PAGE XML, ALTO and METS, and reads real ones without the product."""

import io
import re
import struct
import zipfile
import zlib
from xml.etree import ElementTree
from xml.sax.saxutils import escape, quoteattr

PAGE = "http://schema.primaresearch.org/PAGE/gts/pagecontent/2013-07-15"


def png(width=400, height=300, shade=230):
    def chunk(kind, content):
        body = kind + content
        return struct.pack(">I", len(content)) + body + struct.pack(">I", zlib.crc32(body))

    header = struct.pack(">IIBBBBB", width, height, 8, 0, 0, 0, 0)
    rows = zlib.compress((b"\0" + bytes([shade]) * width) * height)
    return (
        b"\x89PNG\r\n\x1a\n" + chunk(b"IHDR", header) + chunk(b"IDAT", rows) + chunk(b"IEND", b"")
    )


def line(text, custom="", top=10):
    points = f"10,{top} 390,{top} 390,{top + 40} 10,{top + 40}"
    return (
        f'<TextLine custom={quoteattr(custom)}><Coords points="{points}"/>'
        f"<TextEquiv><Unicode>{escape(text)}</Unicode></TextEquiv></TextLine>"
    )


def region(*lines, key="r"):
    """Each line is its text, or its text and its `custom`."""
    pairs = [(each, "") if isinstance(each, str) else each for each in lines]
    inner = "\n".join(line(*pair, top=10 + 50 * n) for n, pair in enumerate(pairs))
    return f'<TextRegion id="{key}">{inner}</TextRegion>'


def page(*regions, image="p.png", creator="test"):
    return (
        f'<PcGts xmlns="{PAGE}"><Metadata><Creator>{creator}</Creator></Metadata>'
        f'<Page imageFilename="{image}" imageWidth="400" imageHeight="300">'
        f"{''.join(regions)}</Page></PcGts>"
    )


def alto(blocks, before="", image="p.png", unit="pixel", version="ns-v4#"):
    return (
        f'<alto xmlns="http://www.loc.gov/standards/alto/{version}"><Description>'
        f"<MeasurementUnit>{unit}</MeasurementUnit><sourceImageInformation>"
        f"<fileName>{image}</fileName></sourceImageInformation></Description>{before}"
        f'<Layout><Page WIDTH="400" HEIGHT="300"><PrintSpace>{blocks}</PrintSpace></Page></Layout>'
        "</alto>"
    )


def block(*lines, attributes=""):
    """Each line is its text, or else its elements."""
    inner = (each if each.startswith("<") else f'<String CONTENT="{each}"/>' for each in lines)
    box = 'HPOS="10" VPOS="20" WIDTH="300" HEIGHT="40"'
    written = "".join(f"<TextLine {box}>{each}</TextLine>" for each in inner)
    return f"<TextBlock {attributes}>{written}</TextBlock>"


def mets(*pages, about=""):
    """Each page is the paths of its files. The file lists them backwards, with an `ORDER`."""
    groups, divisions = {}, []
    for order, paths in enumerate(pages, 1):
        for slot, path in enumerate(paths):
            file = f'<file ID="f{order}-{slot}"><FLocat x:href="{path}"/></file>'
            groups[slot] = file + groups.get(slot, "")
        pointers = "".join(f'<fptr><area FILEID="f{order}-{n}"/></fptr>' for n in range(len(paths)))
        divisions.insert(0, f'<div ORDER="{order}" ORDERLABEL="{order}r">{pointers}</div>')
    files = "".join(f'<fileGrp ID="g{slot}">{each}</fileGrp>' for slot, each in groups.items())
    return (
        f'<mets xmlns="http://www.loc.gov/METS/" xmlns:x="http://www.w3.org/1999/xlink">{about}'
        f"<fileSec>{files}</fileSec><structMap><div>{''.join(divisions)}</div></structMap></mets>"
    )


def written(folder, files):
    for name, content in files.items():
        (folder / name).parent.mkdir(parents=True, exist_ok=True)
        (folder / name).write_bytes(content.encode() if isinstance(content, str) else content)
    return folder


def zipped(files):
    content = io.BytesIO()
    with zipfile.ZipFile(content, "w", zipfile.ZIP_DEFLATED) as archive:
        for name, each in files.items():
            archive.writestr(name, each)
    return content.getvalue()


def lines_in(path):
    """Reads a sample's lines that have text, in reading order unless ALTO states one."""
    root = ElementTree.parse(path).getroot()
    if root.tag.endswith("alto"):
        words = (each.findall("{*}String") for each in root.iterfind(".//{*}TextLine"))
        texts = [" ".join(word.get("CONTENT") for word in each) for each in words]
        return [text for text in texts if text.strip()]
    order = [each.get("regionRef") for each in root.iter() if each.get("regionRef")]
    ranks = {key: rank for rank, key in enumerate(order)}
    holders = [each for each in root.iter() if each.find("{*}TextLine") is not None]

    def stated(element):
        found = re.search(r"readingOrder {index:(\d+)", element.get("custom", ""))
        return int(found[1]) if found else 0

    def rank(each):
        cell = [int(each.get(key, -1)) for key in ("row", "col")]
        return ranks.get(each.get("id"), len(ranks)), *cell, stated(each)

    texts = [
        each.findtext("{*}TextEquiv/{*}Unicode", "")
        for holder in sorted(holders, key=rank) or [None]
        for each in (
            [root] if holder is None else sorted(holder.findall("{*}TextLine"), key=stated)
        )
    ]
    return [text for text in texts if text.strip()]
