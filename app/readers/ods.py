"""The cells of an OpenDocument spreadsheet, in which one element may stand for a million rows."""

from xml.parsers import expat

from pipebed.limits import MAX_COLUMNS, MAX_ROWS, MAX_XML_NESTING
from pipebed.readers.archive import Archive
from pipebed.readers.cell import FAILED, Cell, Line, Percent
from pipebed.readers.source import Source
from pipebed.readers.sparse import Rows, SparseBook

CONTENT = "content.xml"
_CELLS = ("table-cell", "covered-table-cell")
_SPACES = {"s": " ", "tab": "\t", "line-break": "\n"}


class Spreadsheet(SparseBook):
    def __init__(self, source: Source, archive: Archive) -> None:
        super().__init__(source)
        self._sheets: dict[str, Rows] = {}
        self._styles: dict[str, str] = {}  # of each sheet
        self._hidden: set[str] = set()  # styles
        self._path: list[tuple[str, dict[str, str]]] = []
        self._rows: Rows = {}
        self._merged: list[tuple[int, int, int]] = []  # the first row, the last row and the column
        self._cells: dict[int, Cell] = {}
        self._texts: list[str] = []
        self._row = self._column = self._aside = self._paragraphs = 0

        def doctype(*_: object) -> None:
            raise ValueError("its XML has a DOCTYPE")

        parser = expat.ParserCreate()
        parser.buffer_text = True
        parser.StartElementHandler, parser.EndElementHandler = self._start, self._end
        parser.CharacterDataHandler, parser.StartDoctypeDeclHandler = self._text, doctype
        parser.Parse(archive.read(CONTENT), True)
        self.names = list(self._sheets)
        self.visible = [name for name in self.names if self._styles[name] not in self._hidden]

    def lines(self, name: str) -> list[Line]:
        return list(self._spread(self._sheets[name], name))

    def _start(self, name: str, attributes: dict[str, str]) -> None:
        tag, own = name.rpartition(":")[2], {key.rpartition(":")[2]: one for key, one in attributes.items()}
        self._path.append((tag, own))
        if len(self._path) > MAX_XML_NESTING:
            raise ValueError("its XML is nested too deeply")
        if self._aside or tag in ("annotation", "frame", "dde-links"):  # a comment, or a picture
            self._aside += 1
        elif tag == "table-properties" and own.get("display") == "false":
            self._hidden.add(self._path[-2][1].get("name", "?"))
        elif tag == "table":
            self._rows, self._row = self._sheets.setdefault(own.get("name", ""), {}), 1
            self._styles[own.get("name", "")] = own.get("style-name", "")
        elif tag == "table-row":
            self._cells, self._column = {}, 1
        elif tag in _CELLS:
            self._texts = []
        elif tag == "p":
            self._paragraphs += 1
            self._texts.append("\n")
        elif tag in _SPACES:
            self._text(_SPACES[tag] * min(int(own.get("c", 1)), 100))

    def _text(self, text: str) -> None:
        if self._paragraphs and not self._aside:
            self._texts.append(text)

    def _end(self, _: str) -> None:
        tag, own = self._path.pop()
        if self._aside:
            self._aside -= 1
        elif tag == "p":
            self._paragraphs -= 1
        elif tag in _CELLS:
            first = self._column
            if (height := int(own.get("number-rows-spanned", 1))) > 1:
                self._merged.append((self._row, self._row + height - 1, first))
            self._column += max(int(own.get("number-columns-repeated", 1)), 1)
            if (cell := _cell(own, "".join(self._texts))) != "":
                self._cells |= dict.fromkeys(
                    range(first, min(self._column, MAX_COLUMNS + 2)) or [first], cell
                )
        elif tag == "table":
            while self._merged:
                self._fill_down(self._rows, *self._merged.pop())
        elif tag == "table-row":
            first = self._row
            self._row += max(int(own.get("number-rows-repeated", 1)), 1)
            if self._cells:
                self._spend((self._row - first) * len(self._cells))
                if len(self._rows) + self._row - first > 4 * MAX_ROWS:
                    raise ValueError("it has more rows than a sheet can hold")
                self._rows.update(dict.fromkeys(range(first, self._row), self._cells))


def _cell(own: dict[str, str], text: str) -> Cell:
    if own.get("value-type") == "error":
        return FAILED
    if "value" in own:
        return (Percent if own.get("value-type") == "percentage" else float)(own["value"])
    if "boolean-value" in own:
        return str(own["boolean-value"].lower() == "true")
    moment = own.get("date-value", "").replace("T", " ") or own.get("time-value")
    return (moment or own.get("string-value") or text)[:32_767].strip()
