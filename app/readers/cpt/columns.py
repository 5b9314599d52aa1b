"""A cone penetration test as a table, in a CSV file or a workbook."""

from collections.abc import Collection, Mapping
from typing import TypeVar

import numpy as np

from pipebed.readers.cells import read_columns
from pipebed.readers.cpt.sounding import Sounding, choose, is_void, readings, require_few
from pipebed.readers.headings import Wanted, folded
from pipebed.readers.source import Source
from pipebed.readers.table import Table, read_table

T = TypeVar("T")

_WANTED = (
    Wanted(
        "depth",
        "length",
        "corrected depth,depth below ground,depth bgl,diepte,gecorrigeerde diepte,tiefe,profondeur,scpt dpth",
        "z,h",
    ),
    Wanted("length", "length", "penetration length,penetration,sondeerlengte,sondeertrajectlengte"),
    Wanted("level", "length", "elevation,elev,reduced level,niveau,hoogte"),
    Wanted(
        "cone_resistance",
        "soil_modulus",
        "qc,cone resistance qc,tip resistance,tip resistance qc,cone tip resistance,conusweerstand,"
        "tip stress,scpt res,spitzendruck,spitzenwiderstand",
        "tip,cone,conus",
    ),
    Wanted("corrected_resistance", "soil_modulus", "qt,corrected cone resistance,corrected tip resistance"),
    Wanted(
        "sleeve_friction",
        "soil_pressure",
        "fs,sleeve friction fs,local friction,sleeve resistance,plaatselijke wrijving,mantelreibung,"
        "sleeve stress,scpt fres",
        "sleeve,friction,kleef,wrijving",
    ),
    Wanted("friction_ratio", "ratio", "rf,friction ratio rf,wrijvingsgetal,reibungsverhältnis"),
    Wanted(
        "pore_pressure", "soil_pressure", "u2,pore pressure u2,waterspanning u2,waterspanning,scpt pwp2", "u"
    ),
    Wanted("name", None, "cpt,cpt id,test id,loca id,sondering,sounding", "test,location"),
)
_SYMBOLS = {
    "qc": "cone_resistance",
    "qt": "corrected_resistance",
    "fs": "sleeve_friction",
    "rf": "friction_ratio",
    "u2": "pore_pressure",
}


def _by_key(given: Mapping[str, T]) -> dict[str, T]:
    return {_SYMBOLS.get(key.lower(), key): value for key, value in given.items()}


def _enough(found: Collection[str]) -> bool:
    return bool(
        {"depth", "length", "level"} & {*found} and {"cone_resistance", "corrected_resistance"} & {*found}
    )


def read_tabled(source: Source, name: str | None, ground_level: float | None) -> Sounding:
    source.columns = _by_key(source.columns)
    source.unit = _by_key(source.unit) if isinstance(source.unit, Mapping) else source.unit
    table = read_table(source, _WANTED, _enough, "a depth and a cone resistance")
    name = _one_test(table, name)
    require_few(source, len(table.lines))
    keys = [key for key in table.columns if key != "name"]
    for spare, needed in (("corrected_resistance", "cone_resistance"), ("friction_ratio", "sleeve_friction")):
        keys = [key for key in keys if key != spare or needed not in keys]
    _blank_the_voids(table, keys)
    columns = {key: np.array(one.values, float) for key, one in read_columns(table, keys).items()}
    level, depth = columns.pop("level", None), columns.get("depth", columns.get("length"))
    if depth is not None and "depth" in columns and folded(table.columns["depth"].heading)[:1] in ("z", "h"):
        known = depth[np.isfinite(depth)]
        if known.size and (known.max() < -0.1 or (known[0] > known[-1] > 0)):
            remedy = 'Head it "depth" or "level", whichever it is.'
            raise source.refusal(f"{table.columns['depth'].heading!r} may be a depth or a level.", remedy)
    if level is not None and np.isfinite(level).any():
        if depth is None:
            if ground_level is None:
                ground_level = float(np.nanmax(level))
                source.warn("it has levels and no depths, so its highest reading is taken for the ground.")
            if np.nanmax(level) > ground_level + 0.1:
                raise source.refusal("Some readings lie above ground_level.", "Check it, and the datum.")
            columns["depth"] = (ground_level - level).round(9)
        elif np.isfinite(level + depth).any():
            ground_level = round(float((level + abs(depth))[np.nanargmin(abs(depth) + 0 * level)]), 6)
    return Sounding(name or source.path.stem, "a table", readings(source, columns), ground_level)


def _one_test(table: Table, name: str | None) -> str | None:
    """Keeps the rows of one test, where a column names several."""
    if "name" not in table.columns:
        return name
    names, last = [], ""
    for cell in table.cells("name"):  # a name may stand in its test's first row alone
        names.append(last := (f"{cell:g}" if isinstance(cell, float) else cell.strip()) or last)
    name = choose(table.source, dict.fromkeys(names), name)
    table.lines = [line for line, own in zip(table.lines, names, strict=True) if own == name]
    return name


def _blank_the_voids(table: Table, keys: list[str]) -> None:
    places, count = [table.columns[key].index for key in keys], 0
    for _, cells in table.lines:
        for at in places:
            text = "" if at >= len(cells) else str(cells[at]).strip()
            if text.startswith("-") and is_void(text):
                cells[at], count = "", count + 1
    if count:
        table.source.warn(f"{count} cells such as -9999 are taken for no reading.")
