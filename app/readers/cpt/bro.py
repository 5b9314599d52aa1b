"""The XML of the Dutch key register of the subsurface (BRO)."""

from math import nan, radians
from xml.etree.ElementTree import Element

import numpy as np

from pipebed.limits import MAX_CPT_READINGS
from pipebed.readers.cpt.sounding import (
    Columns,
    Sounding,
    choose,
    number,
    readings,
    require_few,
    stated,
    tell_of_the_dug,
    unit_size,
)
from pipebed.readers.markup import read_xml, where
from pipebed.readers.source import Source

_WIDTH, _VOID = 25, -999999
# Every row has all columns, measured or not. Their places count from 1, and their units are fixed.
_COLUMNS = (
    ("length", 1, 1.0),
    ("depth", 2, 1.0),
    ("cone_resistance", 4, 1e6),
    ("corrected_resistance", 5, 1e6),
    ("tilt_1", 12, radians(1)),
    ("tilt_2", 13, radians(1)),
    ("tilt_1", 14, radians(1)),
    ("tilt_2", 15, radians(1)),
    ("tilt", 16, radians(1)),
    ("sleeve_friction", 19, 1e6),
    ("pore_pressure", 23, 1e6),
    ("friction_ratio", 25, 0.01),
)


def read_bro(source: Source, name: str | None) -> Sounding:
    root = read_xml(source)
    holders = [node for node in root.iter() if node.find("conePenetrometerSurvey") is not None]
    if not holders:
        cause = "This XML holds no cone penetration test of the BRO: it has no conePenetrometerSurvey."
        raise source.refusal(cause, "Download the test itself, with its readings.")
    tests: dict[str, Element] = {}
    for count, node in enumerate(holders, 1):
        own = (
            node.findtext("broId") or node.findtext("objectIdAccountableParty") or source.path.stem
        ).strip()
        tests[f"{own} ({count})" if own in tests else own] = node
    test = tests[name := choose(source, tests, name)]

    def value(path: str, is_length: bool = True) -> float | None:
        if (node := test.find(path)) is None:
            return None
        found = stated(source, node.text or "", where(node), node.tag)
        if found and is_length:
            found *= unit_size(source, node.get("uom", "m"), "length", node.tag, where(node))
        return found

    dug = abs(value(".//trajectory/predrilledDepth") or 0.0)
    logged = test.iter("removedLayer")
    tell_of_the_dug(
        source, dug, ((one.findtext("upperBoundary", ""), one.findtext("description", "")) for one in logged)
    )
    position = (test.findtext("deliveredLocation//pos") or "").split()
    east, north = (stated(source, text, "", "The position") for text in (*position, "", "")[:2])
    return Sounding(
        name,
        "BRO XML",
        readings(source, _columns(source, test), dug),
        value("deliveredVerticalPosition/offset"),
        (test.findtext("deliveredVerticalPosition/verticalDatum") or "").strip(),
        (east, north) if east and north else None,
        value(".//conePenetrometer/coneSurfaceQuotient", False),
        dug,
    )


def _columns(source: Source, test: Element) -> Columns:
    values = test.find(".//conePenetrationTest/cptResult/values")
    if values is None or not (values.text or "").strip():
        raise source.refusal("The test has no readings in cptResult.", "Download it again.", where(test))
    encoding = test.find(".//conePenetrationTest/cptResult//TextEncoding")
    marks = {} if encoding is None else encoding.attrib
    end = (marks.get("blockSeparator") or ";").strip() or None
    blocks = (values.text or "").split(end, MAX_CPT_READINGS + 1)
    require_few(source, len(blocks) - 1)
    rows = [block.split(marks.get("tokenSeparator") or ",", _WIDTH) for block in blocks if block.strip()]
    places = [f"{where(values)}, reading {count}" for count in range(1, len(rows) + 1)]
    for cells, place in zip(rows, places, strict=True):
        if len(cells) != _WIDTH:
            raise source.refusal(f"This reading does not have {_WIDTH} values.", "Download it again.", place)
    columns = {"length": np.full(len(rows), nan)}
    for key, column, size in _COLUMNS:
        found = np.array([number(source, row[column - 1], at) for row, at in zip(rows, places, strict=True)])
        if np.any(found != _VOID):
            columns[key] = np.where(found == _VOID, nan, found * size)
    return columns
