"""A cone penetration test by itself: its plot, its layers as text, and its document."""

import json
from collections.abc import Iterator
from dataclasses import replace
from math import isfinite
from typing import Any

import numpy as np

from pipebed.case.cpt_layers import Interpreted, correlation_table, mark
from pipebed.output.summary import tabled, wrapped
from pipebed.output.wording import cells, headed
from pipebed.readers.cpt.sounding import Sounding
from pipebed.record.arrays import Array
from pipebed.record.tables import Column, Table
from pipebed.record.values import Measure
from pipebed.soil.cpt import WATER_DEPTH, SoilClass
from pipebed.soil.cpt_parameters import ESTIMATES
from pipebed.units.measures import UnitSystem, show
from pipebed.units.text import in_units, short

_HEIGHT = 8.0  # inches
_COLOURS: dict[SoilClass, str] = {
    "peat": "#a88468",
    "organic_clay": "#8f9468",
    "clay": "#7aa070",
    "silty_clay": "#b4cca4",
    "silty_sand": "#f3e8b8",
    "sand": "#ecd470",
    "gravelly_sand": "#e0a868",
}
_MEDIANS = (
    "cone_resistance",
    "corrected_resistance",
    "friction_ratio",
    "effective_stress",
    "behaviour_index",
)


def described(found: Sounding, units: UnitSystem) -> str:
    depth = found.readings.depth
    first, last = (show(one, "length", units) for one in depth[[0, -1]])
    level = "no ground level"
    if found.ground_level is not None:
        level = f"ground level {show(found.ground_level, 'length', units)} {found.datum}".strip()
    return f"{len(depth)} readings of {found.format}, from {first} to {last} down; {level}"


def layer_lines(layered: Interpreted, units: UnitSystem, width: int) -> Iterator[str]:
    """The layers, their properties in each estimate, and the correlations behind those."""
    properties = (_with_marks(layered.property_table("cpt", one), units) for one in ESTIMATES)
    for table in (layered.layer_table("cpt", units), *properties):
        yield from tabled(table, units, width, len(layered.layers), upright=True)
    marks = correlation_table()
    yield from ("", marks.title)
    for sign, formula, source in zip(*(column.cells for column in marks.columns), strict=True):
        yield from wrapped(f"{formula}. {source}.", width, f"  {sign!s:3} ")
    yield from wrapped(marks.note, width)


def _with_marks(table: Table, units: UnitSystem) -> Table:
    """Each correlation's mark stands behind its value, and not in a column of its own."""
    marks = {one.name.removesuffix(" by"): one.cells for one in table.columns if one.name.endswith(" by")}

    def marked(column: Column) -> Column:
        values = cells(column, len(column.cells), units)
        texts = (f"{value} {sign}" for value, sign in zip(values, marks[column.name], strict=True))
        return Column(headed(column.name, column.measure, units), "number", tuple(texts))

    kept = (one for one in table.columns if not one.name.endswith(" by"))
    return replace(table, columns=tuple(marked(one) if one.name in marks else one for one in kept))


def cpt_document(found: Sounding, layered: Interpreted | None, warnings: list[str]) -> str:
    """In SI. A reading that was not taken is null."""
    head = ("name", "format", "ground_level", "datum", "position", "area_ratio", "pre_excavated")
    document: dict[str, Any] = {key: getattr(found, key) for key in head}
    for key, column in found.readings._asdict().items():
        document[key] = [value if isfinite(value) else None for value in column.round(6).tolist()]
    document |= {"layers": _layers(layered) if layered else [], "warnings": warnings}
    return json.dumps(document, allow_nan=False) + "\n"


def _layers(layered: Interpreted) -> list[dict[str, Any]]:
    found = []
    for layer in layered.layers:
        one = layer.stratum
        entry: dict[str, Any] = {"name": layer.name, "soil": one.soil}
        entry |= {"top": layered.level(one.top), "bottom": layered.level(one.bottom)}
        entry |= {"top_depth": one.top, "bottom_depth": one.bottom} | {
            key: getattr(one, key) for key in _MEDIANS
        }
        for estimate in ESTIMATES:
            marks = {key: mark(value) for key, value in layered.parameters(layer, estimate).items()}
            entry[estimate] = layered.keys(layer, estimate) | {"correlations": marks}
        found.append(entry)
    return found


def cpt_picture(found: Sounding, layered: Interpreted | None, units: UnitSystem) -> bytes:
    from pipebed.output.canvas import canvas, png
    from pipebed.output.sketch import INK, SOFT

    readings = found.readings
    depth = in_units(readings.depth, "length", units)
    panels: list[tuple[str, Measure, Array, float]] = [
        ("Cone resistance", "soil_modulus", readings.cone_resistance, 2.4)
    ]
    if layered:
        ratio = np.where(np.isfinite(readings.sleeve_friction), layered.behaviour.friction_ratio, np.nan)
        panels.append(("Friction ratio", "ratio", np.minimum(ratio, 0.15), 1.0))
    if np.nan_to_num(readings.pore_pressure).any():
        panels.append(("Pore pressure", "soil_pressure", readings.pore_pressure, 1.0))
    with canvas(_HEIGHT) as figure:
        figure.text(0.02, 0.97, f"Cone test {short(found.name, 70)}", size=11.5, weight="bold")
        figure.text(0.02, 0.947, short(described(found, units), 140), color=SOFT)
        margins = {"left": 0.07, "right": 0.92, "top": 0.92, "bottom": 0.065, "wspace": 0.09}
        shares = [*(panel[3] for panel in panels), 0.9]
        *plots, log = figure.subplots(1, len(shares), sharey=True, width_ratios=shares, gridspec_kw=margins)
        for axes, (label, measure, values, _) in zip(plots, panels, strict=True):
            axes.plot(in_units(values, measure, units), depth, color=INK, linewidth=0.8)
            axes.set_xlim(left=min(0.0, np.nanmin(in_units(values, measure, units))))
            axes.set_xlabel(headed(label, measure, units))
            axes.locator_params("x", nbins=4)
        plots[0].set(ylim=(depth[-1], 0), ylabel=headed("Depth", "length", units))
        log.set(xticks=[], xlim=(0, 1), xlabel="Layers")
        log.grid(False)
        if layered:
            _draw_layers(plots, log, layered, units)
        if found.ground_level is not None:
            top = in_units(found.ground_level, "length", units)
            levels = log.secondary_yaxis("right", functions=(lambda down: top - down,) * 2)
            levels.set_ylabel(headed("Level", "length", units))
        return png(figure)


def _draw_layers(plots: list[Any], log: Any, layered: Interpreted, units: UnitSystem) -> None:
    whole = layered.layers[-1].stratum.bottom
    for number, layer in enumerate(layered.layers, 1):
        one, colour = layer.stratum, _COLOURS[layer.stratum.soil]
        top, bottom = (in_units(depth, "length", units) for depth in (one.top, one.bottom))
        log.axhspan(top, bottom, facecolor=colour, edgecolor="white", linewidth=0.5)
        for axes in plots:
            axes.axhspan(top, bottom, color=colour, alpha=0.25, linewidth=0)
        if one.bottom - one.top > whole / 75:
            log.text(0.05, (top + bottom) / 2, f"{number}  {layer.name}", va="center_baseline", size=7)
    assumed = layered.water_depth is None
    water = WATER_DEPTH if layered.water_depth is None else layered.water_depth
    if 0 <= water < whole:
        at, blue = in_units(water, "length", units), "#1f62a5"
        plots[0].axhline(at, color=blue, linewidth=0.9, linestyle=(0, (5, 2)))
        place = {"transform": plots[0].get_yaxis_transform(), "ha": "right", "va": "top"}
        plots[0].text(0.99, at, "water table" + ", assumed" * assumed, color=blue, size=7.5, **place)
