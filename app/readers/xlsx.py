"""The cells of an xlsx workbook. Only those that hold something are kept, however far apart they lie."""

import re
from collections.abc import Callable
from contextlib import suppress
from datetime import datetime, timedelta
from posixpath import normpath
from xml.parsers import expat

from pipebed.limits import MAX_XML_NESTING
from pipebed.readers.archive import Archive
from pipebed.readers.cell import FAILED, UNSAVED, Cell, Line, Percent
from pipebed.readers.markup import read_xml
from pipebed.readers.source import Source
from pipebed.readers.sparse import Rows, SparseBook

BOOK = "xl/workbook.xml"
_ADDRESS = re.compile(r"([A-Z]{1,3})(\d{1,7})")
# XML forbids control characters, but programs that write workbooks let them through.
_CONTROL = re.compile(
    rb"[\x01-\x08\x0b\x0c\x0e-\x1f]|&#(?:0*(?:[0-8]|1[124-9]|2\d|3[01])|x0*(?:[0-8bcefBCEF]|1\w));"
)
_ESCAPE = re.compile(r"_x(00[0-9A-Fa-f]{2})_")
_BUILT_IN = dict.fromkeys((9, 10), "%") | dict.fromkeys((*range(14, 23), *range(27, 37), 45, 46, 47), "date")
_LITERAL = re.compile(r'"[^"]*"|[\\_*].|\[[^\]]*\]|General', re.IGNORECASE)


class Workbook(SparseBook):
    def __init__(self, source: Source, archive: Archive) -> None:
        super().__init__(source)
        self._archive = archive
        self._names = {name.lower(): name for name in archive.names}
        links = read_xml(source, archive.read("xl/_rels/workbook.xml.rels"))
        parts = {
            one.get("Id"): normpath(f"/xl/{one.get('Target')}".split("//")[-1]).lstrip("/") for one in links
        }
        kinds = {one.get("Type", "").rpartition("/")[2]: parts[one.get("Id")] for one in links}
        book = read_xml(source, archive.read(BOOK))
        sheets = list(book.iter("sheet"))
        self._parts = {one.get("name", ""): parts[one.get("id")] for one in sheets}
        self.names = list(self._parts)
        self.visible = [one.get("name", "") for one in sheets if one.get("state", "visible") == "visible"]
        late = any(one.get("date1904") in ("1", "true") for one in book.iter("workbookPr"))
        self._epoch = datetime(1904, 1, 1) if late else datetime(1899, 12, 30)
        self._formats = self._read_formats(kinds.get("styles", "xl/styles.xml"))
        self._strings = self._read_strings(kinds.get("sharedStrings", "xl/sharedStrings.xml"))
        self._is_stale = any(one.get("fullCalcOnLoad") in ("1", "true") for one in book.iter("calcPr"))

    def _read(self, part: str) -> bytes:
        content = self._archive.read(self._names.get(part.lower(), part))
        return content if b"\0" in content[:4] else _CONTROL.sub(b" ", content).lstrip()

    def _read_formats(self, part: str) -> list[str]:
        """Of each style: "%", "date", or "" for a plain number."""
        if part.lower() not in self._names:
            return []
        styles, kinds = read_xml(self._source, self._read(part)), dict(_BUILT_IN)
        for one in styles.iterfind("numFmts/numFmt"):
            code = _LITERAL.sub("", one.get("formatCode", "")[:300]).partition(";")[0]
            kinds[int(one.attrib["numFmtId"])] = (
                "%" if "%" in code else "date" * bool(re.search("(?i)[dmyhs]", code))
            )
        return [kinds.get(int(one.get("numFmtId") or 0), "") for one in styles.iterfind("cellXfs/xf")]

    def _read_strings(self, part: str) -> list[str]:
        strings: list[str] = []
        if part.lower() in self._names:
            self._scan(
                part, "si", lambda _, texts: strings.append(_text(texts.get("t", ""))), lambda *_: None
            )
        return strings

    def _scan(
        self,
        part: str,
        item: str,
        take: Callable[[dict[str, str], dict[str, str]], object],
        other: Callable[[str, dict[str, str]], object],
    ) -> None:
        """Hands on each `item` with its attributes and its texts by tag, and the start of all else."""
        parser, path = expat.ParserCreate(), [""]
        own: dict[str, str] = {}
        texts: dict[str, str] = {}

        def start(name: str, attributes: dict[str, str]) -> None:
            nonlocal own, texts
            path.append(name := name.rpartition(":")[2])
            if name == item:
                own, texts = attributes, {}
            elif name == "f":
                texts[name] = ""
            elif len(path) > MAX_XML_NESTING:
                raise ValueError("its XML is nested too deeply")
            elif name != "v":
                other(name, attributes)

        def end(_: str) -> None:
            if path.pop() == item:
                take(own, texts)

        def text(data: str) -> None:
            if path[-1] in ("v", "t") and path[-2] != "rPh":  # not the guide to pronunciation
                texts[path[-1]] = (texts.get(path[-1], "") + data)[:32_767]

        def doctype(*_: object) -> None:
            raise ValueError("its XML has a DOCTYPE")

        parser.buffer_text = True
        parser.StartElementHandler, parser.EndElementHandler = start, end
        parser.CharacterDataHandler, parser.StartDoctypeDeclHandler = text, doctype
        parser.Parse(self._read(part), True)

    def lines(self, name: str) -> list[Line]:
        rows: Rows = {}
        merged: list[str] = []
        results: set[Cell] = set()  # of formulas
        row = column = 0

        def other(tag: str, attributes: dict[str, str]) -> None:
            nonlocal row, column
            if tag == "row":
                row, column = int(attributes.get("r", row + 1)), 0
            elif tag == "mergeCell":
                merged.append(attributes["ref"])

        def take(attributes: dict[str, str], texts: dict[str, str]) -> None:
            nonlocal row, column
            row, column = _place(attributes["r"]) if "r" in attributes else (row, column + 1)
            if (cell := self._cell(attributes, texts)) != "":
                rows.setdefault(row, {})[column] = cell
                self._spend(1)
                if "f" in texts and len(results) < 2:
                    results.add(cell)

        self._scan(self._parts[name], "c", take, other)
        if self._is_stale and results == {0.0}:
            self._source.warn(
                f"every formula in sheet {name} is saved as 0, as by a program that does not calculate them. "
                "Open the workbook, recalculate it and save it."
            )
        for (top, left), (bottom, _) in (map(_place, one.split(":")) for one in merged if ":" in one):
            self._fill_down(rows, top, bottom, left)
        return list(self._spread(rows, name))

    def _cell(self, attributes: dict[str, str], texts: dict[str, str]) -> Cell:
        kind, value = attributes.get("t", "n"), texts.get("v", "").strip()
        if kind == "e":
            return FAILED
        if kind in ("str", "inlineStr", "d"):
            return _text(texts.get("t", value))
        if not value:
            return UNSAVED if "f" in texts else ""
        if kind == "s":
            return self._strings[int(value)]
        if kind == "b":
            return str(value in ("1", "true"))
        try:
            number = float(value)
        except ValueError:
            return value
        style = int(attributes.get("s") or 0)
        shown = self._formats[style] if style < len(self._formats) else ""
        if shown == "date":
            with suppress(OverflowError, ValueError):
                return str(self._epoch + timedelta(seconds=round(86_400 * number))).removesuffix(" 00:00:00")
        return Percent(number) if shown == "%" else number


def _place(address: str) -> tuple[int, int]:
    """The row and the column, from 1."""
    if not (found := _ADDRESS.fullmatch(address.upper())):
        raise ValueError(f"{address[:20]!r} is no cell")
    column = 0
    for letter in found[1]:
        column = 26 * column + ord(letter) - 64
    return int(found[2]), column


def _text(text: str) -> str:
    """Excel writes a control character, and an underscore before an x, as in _x000D_."""
    return (_ESCAPE.sub(lambda found: chr(int(found[1], 16)), text) if "_x" in text else text).strip()
