"""Workbooks as programs other than Excel write them. Calamine is the reference."""

import io
import re
import zipfile

import openpyxl
import pytest
from python_calamine import CalamineWorkbook

from pipebed import CaseError
from pipebed.readers import grid
from pipebed.readers.cell import FAILED
from pipebed.readers.cells import read_columns
from pipebed.readers.headings import Wanted
from pipebed.readers.source import Source
from pipebed.readers.table import read_table


@pytest.fixture
def saved(tmp_path):
    def save(parts):
        with zipfile.ZipFile(tmp_path / "book", "w") as file:
            for name, text in parts.items():
                file.writestr(name, text)
        return Source(tmp_path / "book")

    return save


def xlsx(*rows, shown="General"):
    book = openpyxl.Workbook()
    for row in rows:
        book.active.append(row)
    book.active["A2"].number_format = shown
    book.save(content := io.BytesIO())
    with zipfile.ZipFile(content) as file:
        return {name: file.read(name).decode() for name in file.namelist()}


def ods(*rows):
    hidden = '<style:style style:name="h"><style:table-properties table:display="false"/></style:style>'
    body = "".join(one if "table-row" in one else f"<table:table-row>{one}</table:table-row>" for one in rows)
    sheets = (
        f'<table:table table:name="A">{body}</table:table><table:table table:name="B" table:style-name="h"/>'
    )
    return {
        "mimetype": "application/vnd.oasis.opendocument.spreadsheet",
        "META-INF/manifest.xml": "<manifest:manifest/>",
        "content.xml": f"<office:document-content>{hidden}{sheets}</office:document-content>",
    }


def cell(kind, value="", more=""):
    own = "" if kind == "string" else f'office:value="{value}"'
    inner = f"<text:p>{value}</text:p>"
    return f'<table:table-cell office:value-type="{kind}" {own} {more}>{inner}</table:table-cell>'


def lines(source):
    (sheet,) = grid.grids(source)
    return sheet.lines


def by_calamine(source):
    book = CalamineWorkbook.from_filelike(io.BytesIO(source.content()))
    return list(enumerate(book.get_sheet_by_index(0).to_python(), 1))


@pytest.mark.parametrize(
    ("old", "new"),
    [
        (r"^xl/(styles|sharedStrings|worksheets/sheet1)", lambda found: f"xl/{found[1].title()}"),
        (r"<Relationship [^>]*(sharedStrings|styles)[^>]*>", ""),
        (r'<c r="B', '<c s="" r="b'),
        (r'<xf numFmtId="0"', '<xf numFmtId=""'),
        (">x<", ">x&#11;<"),
        (">x<", ">x\x0b<"),
        (">x<", ">_x0078_<"),
        ("0.000", "0.0;-0.0 d"),
    ],
)
def test_a_loosely_written_xlsx(saved, old, new):
    parts = xlsx(["x", "z"], [1.5, 2], shown="0.000")
    changed = {re.sub(old, new, name): re.sub(old, new, text) for name, text in parts.items()}
    assert changed != parts
    assert lines(saved(changed)) == [(1, ["x", "z"]), (2, [1.5, 2])]


@pytest.mark.parametrize(("value", "warned"), [(0, True), (3, False)])
def test_formulas_that_were_never_calculated(saved, value, warned):
    parts = xlsx(["z"], ["=1+2"])
    source = saved(
        {name: re.sub("</f><v ?(/>|></v>)", f"</f><v>{value}</v>", one) for name, one in parts.items()}
    )
    assert lines(source)[1] == (2, [value])
    assert any("saved as 0" in one for one in source.warnings) == warned


def test_an_ods_reads_as_calamine_reads_it(saved):
    note = "<office:annotation><text:p>checked</text:p></office:annotation><text:p>"
    source = saved(
        ods(
            cell("string", "a<text:s/><text:span>b</text:span>") + cell("string", "c</text:p><text:p>d"),
            cell("float", 1.5, 'table:number-columns-repeated="2"'),
            "<table:covered-table-cell/>" + cell("string", "e").replace("<text:p>", note),
        )
    )
    assert lines(source) == by_calamine(source) == [(1, ["a b", "c\nd"]), (2, [1.5, 1.5]), (3, ["", "e"])]
    assert lines(saved(ods(cell("string", "#DIV/0!", 'calcext:value-type="error"')))) == [(1, [FAILED])]


def test_a_stray_cell_of_an_ods_costs_nothing(saved):
    repeated = '<table:table-row table:number-rows-repeated="1000000">{}</table:table-row>'
    far = '<table:table-cell table:number-columns-repeated="40"/>' + cell("float", 2)
    found = lines(saved(ods(cell("float", 1), repeated.format("<table:table-cell/>"), far)))
    assert found == [(1, [1]), (1_000_002, [""] * 40 + [2])]
    with pytest.raises(CaseError, match="more cells than the limit"):
        lines(saved(ods(repeated.format(cell("float", 1, 'table:number-columns-repeated="99"')))))


def shares(source):
    return read_columns(read_table(source, [Wanted("share", "ratio")], bool, "a share"), ["share"])[
        "share"
    ].values


@pytest.mark.parametrize(("kind", "share"), [("percentage", 0.5), ("float", 0.005)])
def test_a_percentage_of_an_ods(saved, kind, share):
    source = saved(ods(cell("string", "share (%)"), cell(kind, 0.5)))
    assert (shares(source), source.warnings) == ([pytest.approx(share)], [])


@pytest.mark.parametrize(("value", "warned"), [(0.5, True), (12.5, False)])
def test_a_percentage_whose_format_cannot_be_seen(saved, monkeypatch, value, warned):
    source = saved(ods(cell("string", "share (%)"), cell("float", value)))
    monkeypatch.setattr(grid, "CONTENT", "none")  # so that it goes the way of xls and xlsb
    assert shares(source) == [pytest.approx(value / 100)]
    assert any("If the cell shows 50%" in one for one in source.warnings) == warned


def test_cells_merged_down_a_column_of_an_ods_fill_their_rows(saved):
    merged, covered = cell("float", 30, 'table:number-rows-spanned="2"'), "<table:covered-table-cell/>"
    book = ods(cell("float", 1) + merged, cell("float", 2) + covered, cell("float", 3))
    assert lines(saved(book)) == [(1, [1, 30]), (2, [2, 30]), (3, [3])]
