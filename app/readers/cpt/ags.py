"""AGS4: groups of quoted rows, in which one file holds the tests of many locations."""

import csv
import io
import re
from collections import defaultdict
from dataclasses import dataclass, field
from math import inf, nan

import numpy as np

from pipebed.limits import MAX_ROWS
from pipebed.readers.cpt.sounding import (
    Columns,
    Sounding,
    choose,
    is_void,
    number,
    readings,
    require_few,
    stated,
    unit_size,
)
from pipebed.readers.source import Source
from pipebed.record.values import Measure

# For each group of readings, that of its pushes and the columns. CPTT came with version 4.2.
_PUSHES = {"SCPT": "SCPG", "CPTT": "CPTG"}
_COLUMNS: dict[str, tuple[Measure, str, str]] = {
    "depth": ("length", "SCPT_DPTH", "CPTT_DPTH"),
    "length": ("length", "", "CPTT_PLEN"),
    "cone_resistance": ("soil_modulus", "SCPT_RES", "CPTT_QC"),
    "corrected_resistance": ("soil_modulus", "SCPT_QT", "CPTT_QT"),
    "sleeve_friction": ("soil_modulus", "SCPT_FRES", "CPTT_FS"),
    "pore_pressure": ("soil_modulus", "SCPT_PWP2", "CPTT_U2"),
    "friction_ratio": ("ratio", "SCPT_FRR", ""),
}
_READ = {"LOCA", *_PUSHES, *_PUSHES.values()}
Row = dict[str, str]  # by heading, with its place in the file under ""


@dataclass
class _Group:
    units: Row = field(default_factory=lambda: {"": ""})
    rows: dict[str, list[Row]] = field(default_factory=dict)  # by location

    def size(self, source: Source, heading: str, measure: Measure) -> float:
        return unit_size(source, self.units.get(heading, ""), measure, heading, self.units[""])


def read_ags(source: Source, text: str, name: str | None) -> Sounding:
    if re.search(r'(?m)^"\*\*\w', text[:20_000]):
        raise source.refusal("This is AGS3, and only AGS4 is read.", "Convert it to AGS4, or export a CSV.")
    groups = _groups(source, text)
    kinds = {location: kind for kind in _PUSHES for location in groups[kind].rows}
    if not kinds:
        cause = "This AGS4 file holds no cone penetration test: it has no SCPT or CPTT rows."
        raise source.refusal(cause, "Name a file with cone data. Logged strata go in [[ground.layer]].")
    kind = kinds[name := choose(source, kinds, name)]

    def value(group: str, heading: str) -> float | None:
        for row in groups[group].rows.get(name, ()):
            if (found := stated(source, row.get(heading, ""), row[""], heading)) is not None:
                return found * groups[group].size(source, heading, "length")
        return None

    east, north, pushes = value("LOCA", "LOCA_NATE"), value("LOCA", "LOCA_NATN"), _PUSHES[kind]
    ratios = {
        row.get(f"{pushes}_TESN", ""): ratio
        for row in groups[pushes].rows.get(name, ())
        if (ratio := stated(source, row.get(f"{pushes}_CAR", ""), row[""], "The area ratio")) is not None
    }
    return Sounding(
        name,
        "AGS4",
        readings(source, _columns(source, groups[kind], groups[kind].rows[name], f"{pushes}_TESN", ratios)),
        value("LOCA", "LOCA_GL"),
        position=(east, north) if east and north else None,
        area_ratio=next(
            (one for one in ratios.values() if 0.3 <= one <= 1), max(ratios.values(), default=None)
        ),
    )


def _groups(source: Source, text: str) -> dict[str, _Group]:
    groups: dict[str, _Group] = defaultdict(_Group)
    mark = re.search(r'(?im)^"?GROUP"?([,;\t])', text)
    reader = csv.reader(io.StringIO(text), delimiter=mark[1] if mark else ",", skipinitialspace=True)
    name, headings, count = "", list[str](), 0
    try:
        for row in reader:
            lead, *cells = [cell.strip() for cell in row] or [""]
            lead, where = lead.upper(), f"line {reader.line_num}"
            if (count := count + (name in _READ)) > MAX_ROWS:
                cause = f"There are more rows of cone data than the limit of {MAX_ROWS:,}."
                raise source.refusal(cause, "Export only the tests along the route.", where)
            if lead == "GROUP":
                name, headings = "".join(cells).upper(), []
            elif name not in _READ or lead == "TYPE" or not (lead or any(cells)):
                continue
            elif lead == "HEADING":
                headings = [cell.upper() for cell in cells]
            elif lead not in ("UNIT", "DATA") or len(cells) < len(headings) or any(cells[len(headings) :]):
                cause = f"This is not a row of {name}, with DATA and then {len(headings)} fields."
                raise source.refusal(cause, "Correct it.", where)
            else:
                group, entry = groups[name], dict(zip(headings, cells, strict=False)) | {"": where}
                if lead == "DATA":
                    group.rows.setdefault(entry.get("LOCA_ID", ""), []).append(entry)
                elif group.rows and entry | {"": ""} != group.units | {"": ""}:
                    raise source.refusal(f"{name} starts again, in other units.", "Split the file.", where)
                else:
                    group.units = entry
    except csv.Error as error:
        raise source.refusal(
            f"The row cannot be read: {error}.", "Correct it.", f"line {reader.line_num}"
        ) from None
    return groups


def _columns(source: Source, group: _Group, rows: list[Row], push: str, ratios: dict[str, float]) -> Columns:
    require_few(source, len(rows))
    columns = {"depth": np.full(len(rows), nan)}
    for key, (measure, *headings) in _COLUMNS.items():
        for heading in (one for one in headings if one and any(row.get(one) for row in rows)):
            texts = (row.get(heading, "") for row in rows)
            values = [
                nan if text.startswith("-") and is_void(text) else number(source, text, row[""], heading)
                for text, row in zip(texts, rows, strict=True)
            ]
            columns[key] = np.array(values) * group.size(source, heading, measure)
    real = {name: ratio for name, ratio in ratios.items() if 0.3 <= ratio <= 1}
    if len({*real.values()}) > 1 and columns.keys() >= {"cone_resistance", "pore_pressure"}:
        first = next(iter(real.values()))
        own_ratio = np.array([real.get(row.get(push, ""), first) for row in rows])
        columns["cone_resistance"] += (first - own_ratio) * np.nan_to_num(columns["pore_pressure"])
        source.warn(f"its cones differ in area ratio. Each q_c is converted to the first cone's, {first:g}.")
    # The pushes of a location follow each other down. One that repeats a stretch counts below it.
    depth = np.nan_to_num(np.abs(columns.get("length", columns["depth"])), nan=inf)
    pushes: dict[str, list[int]] = defaultdict(list)
    for at in np.argsort(depth, kind="stable").tolist():
        pushes[rows[at].get(push, "")].append(at)
    kept, reached = [], -inf
    for name, own in pushes.items():
        new = [at for at in own if depth[at] > reached]
        if len(own) - len(new) > 1:
            source.warn(
                f"push {name[:40]!r} repeats {len(own) - len(new)} depths. The earlier readings are used."
            )
        kept += new
        reached = max((depth[at] for at in new if depth[at] < inf), default=reached)
    return {key: column[kept] for key, column in columns.items()}
