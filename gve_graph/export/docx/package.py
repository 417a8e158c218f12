"""Packs a body and its comments as a `.docx`. The same content always gives the same bytes."""

import io
import zipfile

from gve_graph.export.xml_text import escape
from gve_graph.model.snapshot import Heading

_SCHEMAS = "http://schemas.openxmlformats.org"
_W = f'xmlns:w="{_SCHEMAS}/wordprocessingml/2006/main"'
_OFFICE = f"{_SCHEMAS}/officeDocument/2006/relationships"
_CORE = f"{_SCHEMAS}/package/2006/relationships/metadata/core-properties"
_WORD_TYPE = "application/vnd.openxmlformats-officedocument.wordprocessingml"
_PACKAGE_TYPE = "application/vnd.openxmlformats-package"
_BESIDE = ("styles", "settings", "comments")
_SETTINGS = (
    '<w:trackRevisions/><w:compat><w:compatSetting w:name="compatibilityMode" '
    'w:uri="http://schemas.microsoft.com/office/word" w:val="15"/></w:compat>'
)


def packed(body: str, comments: str, heading: Heading) -> bytes:
    parts = {
        "[Content_Types].xml": _content_types(),
        "_rels/.rels": _relationships(
            {f"{_OFFICE}/officeDocument": "word/document.xml", _CORE: "docProps/core.xml"}
        ),
        "word/document.xml": f"<w:document {_W}><w:body>{body}<w:sectPr/></w:body></w:document>",
        "word/_rels/document.xml.rels": _relationships(
            {f"{_OFFICE}/{name}": f"{name}.xml" for name in _BESIDE}
        ),
        "word/styles.xml": f"<w:styles {_W}>{_styles()}</w:styles>",
        "word/settings.xml": f"<w:settings {_W}>{_SETTINGS}</w:settings>",
        "word/comments.xml": f"<w:comments {_W}>{comments}</w:comments>",
        "docProps/core.xml": _properties(heading),
    }
    file = io.BytesIO()
    with zipfile.ZipFile(file, "w") as archive:
        for name, xml in parts.items():
            declared = f'<?xml version="1.0" encoding="UTF-8" standalone="yes"?>\n{xml}'
            archive.writestr(zipfile.ZipInfo(name), declared, zipfile.ZIP_DEFLATED)
    return file.getvalue()


def _content_types() -> str:
    types = {f"word/{name}.xml": f"{_WORD_TYPE}.{name}+xml" for name in _BESIDE} | {
        "word/document.xml": f"{_WORD_TYPE}.document.main+xml",
        "docProps/core.xml": f"{_PACKAGE_TYPE}.core-properties+xml",
    }
    return (
        f'<Types xmlns="{_SCHEMAS}/package/2006/content-types">'
        f'<Default Extension="rels" ContentType="{_PACKAGE_TYPE}.relationships+xml"/>'
        '<Default Extension="xml" ContentType="application/xml"/>'
        + "".join(f'<Override PartName="/{n}" ContentType="{t}"/>' for n, t in types.items())
        + "</Types>"
    )


def _relationships(targets: dict[str, str]) -> str:
    listed = "".join(
        f'<Relationship Id="rId{number}" Type="{kind}" Target="{target}"/>'
        for number, (kind, target) in enumerate(targets.items(), 1)
    )
    return f'<Relationships xmlns="{_SCHEMAS}/package/2006/relationships">{listed}</Relationships>'


def _styles() -> str:
    """Sizes are in half points."""
    headings = [("Title", "Title", "", 48)] + [
        (f"Heading{n}", f"heading {n}", f'<w:outlineLvl w:val="{n - 1}"/>', max(24, 40 - 4 * n))
        for n in range(1, 10)
    ]
    normal = (
        '<w:style w:type="paragraph" w:default="1" w:styleId="Normal"><w:name w:val="Normal"/>'
        '<w:qFormat/><w:pPr><w:spacing w:after="120"/></w:pPr><w:rPr><w:sz w:val="24"/></w:rPr>'
        "</w:style>"
    )
    return normal + "".join(
        f'<w:style w:type="paragraph" w:styleId="{key}"><w:name w:val="{name}"/>'
        f'<w:basedOn w:val="Normal"/><w:next w:val="Normal"/><w:qFormat/><w:pPr><w:keepNext/>'
        f'{level}</w:pPr><w:rPr><w:b/><w:sz w:val="{size}"/></w:rPr></w:style>'
        for key, name, level, size in headings
    )


def _properties(heading: Heading) -> str:
    metadata = heading.all_metadata()
    values = {
        "title": heading.title,
        "creator": metadata.get("author"),
        "description": heading.description,
        "language": metadata.get("language"),
    }
    stated = "".join(f"<dc:{key}>{escape(v)}</dc:{key}>" for key, v in values.items() if v)
    return (
        f'<cp:coreProperties xmlns:cp="{_SCHEMAS}/package/2006/metadata/core-properties" '
        f'xmlns:dc="http://purl.org/dc/elements/1.1/">{stated}</cp:coreProperties>'
    )
