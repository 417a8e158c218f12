"""The last stage: filters on the rendered text.

A filter whose `takes` is "element" gets an lxml element, any other a string. Either may return
either, and the pipeline converts only where the next one wants the other.
"""

import re
from typing import Any, ClassVar, Self

from lxml import etree
from pydantic import PrivateAttr, model_validator

from gve_graph.export.components import Component
from gve_graph.export.context import Context
from gve_graph.files.xml_parsing import safe_parser
from gve_graph.model.errors import InputError


class Replace(Component):
    """Replaces every match. In `replace`, `\\1` and `\\g<name>` stand for groups."""

    find: str
    replace: str = ""
    regex: bool = True

    @model_validator(mode="after")
    def _compiles(self) -> Self:
        try:
            self.apply("")
        except (re.error, IndexError) as error:
            raise ValueError(
                f"the regular expression or its replacement is faulty: {error}"
            ) from None
        return self

    def apply(self, text: str) -> str:
        if self.regex:
            return re.sub(self.find, self.replace, text)
        return text.replace(self.find, self.replace)

    def __call__(self, text: str, context: Context) -> str:
        return self.apply(text)


class _NoIncludes(etree.Resolver):
    """Refuses `xsl:include` and `xsl:import`, which XSLT's access control does not cover."""

    def resolve(self, system_url: Any, public_id: Any, context: Any, /) -> Any:
        raise ValueError(f"a stylesheet may not read {system_url}")


class Xslt(Component):
    """Applies XSLT 1.0 with no access to files or the network. A pipeline may name a `file`."""

    takes: ClassVar[str] = "element"

    stylesheet: str | bytes
    parameters: dict[str, str] = {}  # noqa: RUF012 - pydantic copies it
    _transform: etree.XSLT = PrivateAttr()
    _sets_output: bool = PrivateAttr()

    @model_validator(mode="after")
    def _compiles(self) -> Self:
        parser = safe_parser()
        parser.resolvers.add(_NoIncludes())
        source = self.stylesheet
        try:
            document = etree.fromstring(
                source.encode() if isinstance(source, str) else source, parser
            )
            self._transform = etree.XSLT(document, access_control=etree.XSLTAccessControl.DENY_ALL)
        except etree.LxmlError as error:
            raise ValueError(f"the stylesheet is faulty: {error}") from None
        self._sets_output = (
            document.find("{http://www.w3.org/1999/XSL/Transform}output") is not None
        )
        return self

    def __call__(self, element: etree._Element, context: Context) -> etree._Element | str:
        try:
            values: Any = {key: etree.XSLT.strparam(text) for key, text in self.parameters.items()}
            result = self._transform(element, **values)
        except (etree.LxmlError, ValueError) as error:
            hint = "correct it; it can read no file and no address"
            raise InputError(f"the stylesheet failed: {error}", hint) from None
        root: etree._Element | None = result.getroot()
        # Only serializing honours xsl:output, and a result may be text with no element at all.
        return str(result) if root is None or self._sets_output else root
