"""Makes small Word and OpenDocument files, and says what was read from them."""

import io
import zipfile

from gve_graph.files.source_file import SourceFile
from gve_graph.model.markup.extents import extents
from gve_graph.model.run.runner import Runner
from gve_graph.readers import reader_for

_OOXML = "http://schemas.openxmlformats.org"
_WORD = (
    f'xmlns:w="{_OOXML}/wordprocessingml/2006/main" xmlns:v="urn:schemas-microsoft-com:vml" '
    f'xmlns:r="{_OOXML}/officeDocument/2006/relationships" '
    f'xmlns:mc="{_OOXML}/markup-compatibility/2006" '
    'xmlns:u="http://schemas.microsoft.com/office/word/2023/wordml/word16du"'
)
_ODF = " ".join(
    f'xmlns:{prefix}="urn:oasis:names:tc:opendocument:xmlns:{name}:1.0"'
    for prefix, name in {
        **{name: name for name in ("office", "text", "table", "style", "meta")},
        "draw": "drawing",
        "fo": "xsl-fo-compatible",
    }.items()
)


def zipped(members):
    packed = io.BytesIO()
    with zipfile.ZipFile(packed, "w", zipfile.ZIP_DEFLATED) as archive:
        for name, content in members.items():
            archive.writestr(name, content)
    return packed.getvalue()


def _relationships(*attributes):
    listed = "".join(f"<Relationship {each}/>" for each in attributes)
    return f'<Relationships xmlns="{_OOXML}/package/2006/relationships">{listed}</Relationships>'


def docx(*body, link="https://example.org/", **parts):
    """`parts` are the contents of `comments`, `footnotes`, `styles` and the like."""
    kind = f"{_OOXML}/officeDocument/2006/relationships"
    media = "application/vnd.openxmlformats-officedocument.wordprocessingml"
    text = f"<w:body>{''.join(body)}</w:body>"
    types = {"document": "document.main"} | {name: name for name in parts}
    return zipped(
        {
            "[Content_Types].xml": f'<Types xmlns="{_OOXML}/package/2006/content-types">'
            '<Default Extension="rels" '
            'ContentType="application/vnd.openxmlformats-package.relationships+xml"/>'
            + "".join(
                f'<Override PartName="/word/{name}.xml" ContentType="{media}.{own}+xml"/>'
                for name, own in types.items()
            )
            + "</Types>",
            "_rels/.rels": _relationships(
                f'Id="d" Type="{kind}/officeDocument" Target="word/document.xml"'
            ),
            "word/_rels/document.xml.rels": _relationships(
                f'Id="link" Type="{kind}/hyperlink" Target="{link}" TargetMode="External"',
                *(f'Id="{name}" Type="{kind}/{name}" Target="{name}.xml"' for name in parts),
            ),
            "word/document.xml": f"<w:document {_WORD}>{text}</w:document>",
            **{f"word/{n}.xml": f"<w:{n} {_WORD}>{xml}</w:{n}>" for n, xml in parts.items()},
        }
    )


def by(author, time="10:00", day=1):
    date = f' w:date="2024-05-{day:02}T{time}:00Z"' if time else ""
    return f'w:id="1" w:author="{author}"{date}'


ANN, BEN = by("Ann"), by("Ben", day=2)


def run(text, properties=""):
    """Leaves XML as it is."""
    if text.startswith("<"):
        return text
    return f'<w:r><w:rPr>{properties}</w:rPr><w:t xml:space="preserve">{text}</w:t></w:r>'


def ins(text, credit=ANN):
    return f"<w:ins {credit}>{run(text)}</w:ins>"


def cut(text, credit=ANN):
    struck = run(text).replace("w:t ", "w:delText ").replace("w:t>", "w:delText>")
    return f"<w:del {credit}>{struck}</w:del>"


def moved(end, *content, credit=ANN, name="m"):
    """`end` is `From` or `To`."""
    inner = f"<w:move{end} {credit}>{''.join(map(run, content))}</w:move{end}>"
    return (
        f'<w:move{end}RangeStart {credit} w:name="{name}"/>{inner}<w:move{end}RangeEnd w:id="1"/>'
    )


def p(*content, end="", properties=""):
    """`end` is a change to the paragraph's end, such as `ins` and its attributes."""
    mark = f"<w:rPr><w:{end}/></w:rPr>" if end else ""
    return f"<w:p><w:pPr>{properties}{mark}</w:pPr>{''.join(map(run, content))}</w:p>"


def table(*rows):
    """A row is the change to it or "", and then its cells' paragraphs."""
    written = (
        f"<w:tr><w:trPr>{change and f'<w:{change}/>'}</w:trPr>"
        + "".join(f"<w:tc>{cell}</w:tc>" for cell in cells)
        + "</w:tr>"
        for change, *cells in rows
    )
    return f"<w:tbl>{''.join(written)}</w:tbl>"


def fodt(body, regions="", styles=""):
    return (
        f'<office:document {_ODF} xmlns:dc="http://purl.org/dc/elements/1.1/" office:version="1.3" '
        'office:mimetype="application/vnd.oasis.opendocument.text"><office:meta>'
        "<dc:title>The lamp</dc:title><meta:initial-creator>Ann</meta:initial-creator>"
        "<meta:creation-date>2024-04-30T08:00:00.123456789</meta:creation-date></office:meta>"
        f"<office:automatic-styles>{styles}</office:automatic-styles><office:body><office:text>"
        f"<text:tracked-changes>{regions}</text:tracked-changes>{body}</office:text></office:body>"
        "</office:document>"
    ).encode()


def region(key, kind, content="", author="Ann", time="10:00:00"):
    info = f"<dc:creator>{author}</dc:creator><dc:date>2024-05-01T{time}</dc:date>"
    change = f"<text:{kind}><office:change-info>{info}</office:change-info>{content}</text:{kind}>"
    return f'<text:changed-region text:id="{key}">{change}</text:changed-region>'


def read(content, name="draft.docx"):
    """Gives the chain and the warnings."""
    source = SourceFile(name, content)
    (reading,) = reader_for(name)(source)
    return Runner(reading.result).chain, [notice.problem for notice in source.notices]


def ends(chain):
    return chain.text(chain.version("v0")), chain.text(chain.version("final"))


def steps(chain, *features):
    """Gives each operation's kind, features and outcome, except the one that names `final`."""
    return [
        (v.step.operation.kind.value, *map(v.step.operation.feature, features), chain.text(v))
        for v in chain.revised[:-1]
    ]


def marked(chain, name="final"):
    version = chain.version(name)
    text = chain.text(version)
    return [(each.markup.name, each.text(text)) for each in extents(chain, version)]
