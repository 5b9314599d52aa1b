"""XML from outside: within limits, with no entity expanded and nothing fetched."""

import re
from contextlib import suppress
from typing import NoReturn, cast
from xml.etree.ElementTree import Element, TreeBuilder
from xml.parsers import expat

from pipebed.limits import MAX_XML_ELEMENTS, MAX_XML_NESTING
from pipebed.readers.source import Source
from pipebed.readers.text import decoded
from pipebed.record.errors import CaseError

_DECLARED = re.compile(rb"""\s*<\?xml[^>]*?encoding\s*=\s*["']([\w.-]+)""")


class Node(Element):
    """An element that knows its line. Its tag and its attributes have no namespace."""

    __slots__ = ("line",)
    line: int


def where(node: Element) -> str:
    """The place of an element, for a refusal."""
    return f"line {cast(Node, node).line}"


def read_xml(source: Source, content: bytes | None = None) -> Element:
    """The root of the file, or of `content` that came out of it. Names are local: `pos` for `gml:pos`."""
    text = _text(source, source.content() if content is None else content)
    blank = len(text) - len(text.lstrip())
    lines_before = text.count("\n", 0, blank)
    # Without namespaces, since real files use prefixes that they never declare.
    parser, builder = expat.ParserCreate(), TreeBuilder(element_factory=Node)
    depth = count = 0

    def refuse(cause: str, remedy: str) -> NoReturn:
        raise source.refusal(cause, remedy, f"line {lines_before + parser.CurrentLineNumber}") from None

    def start(name: str, attributes: dict[str, str]) -> None:
        nonlocal depth, count
        depth, count = depth + 1, count + 1
        if depth > MAX_XML_NESTING:
            refuse(f"The XML is nested deeper than the limit of {MAX_XML_NESTING}.", "Export it again.")
        if count > MAX_XML_ELEMENTS:
            cause = f"The XML has more elements than the limit of {MAX_XML_ELEMENTS:,}."
            refuse(cause, "Export only what the analysis needs.")
        own = {_local(key): value for key, value in attributes.items() if not key.startswith("xmlns")}
        cast(Node, builder.start(_local(name), own)).line = lines_before + parser.CurrentLineNumber

    def end(name: str) -> None:
        nonlocal depth
        depth -= 1
        builder.end(_local(name))

    def entity(*_: object) -> NoReturn:
        cause = "The XML declares or uses entities of its own, which are never expanded."
        refuse(cause, "Export it again without a DOCTYPE.")

    def doctype(_name: str, _system: str | None, _public: str | None, has_declarations: bool) -> None:
        if has_declarations:
            entity()

    parser.buffer_text = True
    parser.StartElementHandler, parser.EndElementHandler = start, end
    parser.CharacterDataHandler = builder.data
    parser.StartDoctypeDeclHandler, parser.SkippedEntityHandler = doctype, entity
    try:
        parser.Parse(text[blank:].encode(errors="replace").decode(), True)
    except expat.ExpatError as error:
        cause = f"This is not well-formed XML: {expat.ErrorString(error.code)}."
        refuse(cause, "Export it again; it may have been cut short or edited.")
    return builder.close()


def _local(name: str) -> str:
    return name.rpartition(":")[2]


def _text(source: Source, content: bytes) -> str:
    """In the encoding that it declares, unless an editor has since saved it in another."""
    declared = _DECLARED.match(content[:300])
    if declared and not source.encoding and not declared[1].lower().startswith(b"utf"):
        try:
            content.decode()
        except UnicodeError:
            with suppress(CaseError):
                return decoded(content, source.path, declared[1].decode())
    return decoded(content, source.path, source.encoding)
