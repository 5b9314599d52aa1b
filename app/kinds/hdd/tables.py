"""The tables of a profile."""

from collections.abc import Iterator, Sequence
from typing import Any

import numpy as np

from pipebed.kinds.hdd.fluid import at_rest
from pipebed.kinds.hdd.profile import BoreProfile
from pipebed.record.arrays import Array
from pipebed.record.checks import Check
from pipebed.record.tables import Column, Table
from pipebed.record.values import Measure
from pipebed.soil.drilling_fluid import Window

_SOIL = {
    "neutral_load": "neutral_load",
    "reduced_load": "top_load",
    "passive_load": "passive_load",
    "bearing_capacity": "bearing_capacity",
    "horizontal_capacity": "horizontal_capacity",
}
_MODULI = ("bearing_modulus", "top_modulus", "horizontal_modulus")


def table(name: str, title: str, *columns: tuple[str, Measure, Any], note: str = "") -> Table:
    cells = (Column(key, measure, tuple(np.array(cells, object).tolist())) for key, measure, cells in columns)
    return Table(name, title, tuple(cells), note)


def radii_of(curvatures: Array) -> list[float | None]:
    return [1 / curvature if curvature > 1e-6 else None for curvature in curvatures.tolist()]


def path_table(profile: BoreProfile, pull: Array, by: str = "") -> Table:
    """`pull` is that at each station."""
    path = profile.path
    at = profile.chainage[profile.tabulated] if path.surveyed else path.breaks()
    x, y, z = path.position(at).T
    curvature = np.hypot(*path.curvatures(np.minimum(at + 2e-3, path.length)).T)
    return table(
        "path",
        f"The path and the pull{by}" + ("" if path.surveyed else ", at the ends of straights and bends"),
        ("chainage", "length", at),
        ("distance", "length", profile.distance[0] + path.plan_distance(at)),
        ("x", "length", x),
        ("y", "length", y),
        ("level", "length", z),
        ("slope", "angle", path.profile.angle(at)),
        ("radius_ahead", "length", [*radii_of(curvature[:-1]), None]),
        ("pull", "force", np.interp(at, profile.chainage, pull)),
        note="The radius is the combined one. The pull is unfactored, as the head passes.",
    )


def at_verticals(
    profile: BoreProfile, name: str, title: str, *columns: tuple[str, Measure, Any], note: str = ""
) -> Table:
    every = ("distance", "length", profile.distance), ("chainage", "length", profile.chainage), *columns
    chosen = ((key, measure, np.array(cells, object)[profile.tabulated]) for key, measure, cells in every)
    return table(name, title, *chosen, note=note)  # type: ignore[arg-type]


def soil_tables(profile: BoreProfile) -> Iterator[Table]:
    def flags(names: Sequence[str]) -> str:
        values = (place.values[name] for name in names for place in profile.places)
        marks = {value.name: mark for value in values if (mark := value.basis or value.origin) != "derived"}
        words = {
            "override": "is overridden",
            "fitted": "is fitted",
            "from memory": "is in places from memory",
        }
        return " ".join(f"The {name.replace('_', ' ')} {words[mark]}." for name, mark in marks.items())

    yield at_verticals(
        profile,
        "soil_loads",
        "Soil loads and capacities, unfactored",
        ("level", "length", profile.level),
        ("cover", "length", profile.cover),
        ("horizontal_load", "soil_pressure", profile.side_fraction * profile.soil("top_load")),
        *((key, "soil_pressure", profile.soil(name)) for key, name in _SOIL.items()),
        note=flags(list(_SOIL.values())).replace("top load", "reduced load"),
    )
    yield at_verticals(
        profile,
        "soil_moduli",
        "Subgrade moduli",
        (
            "layer",
            "number",
            [place.burial.vertical.soil_at(place.burial.axis).name for place in profile.places],
        ),
        *((name, "subgrade_modulus", profile.soil(name)) for name in _MODULI),
        ("factored_bearing_modulus", "subgrade_modulus", profile.modulus(lasting=False)),
        note=flags(_MODULI),
    )


def fluid_tables(profile: BoreProfile, found: list[Window]) -> Iterator[Table]:
    for window in found:
        yield at_verticals(
            profile,
            f"fluid_{window.key}",
            f"Drilling fluid pressures, {window.title}",
            ("least_from_entry", "fluid_pressure", window.least["entry"]),
            ("least_from_exit", "fluid_pressure", window.least["exit"]),
            ("greatest_by_deformation", "fluid_pressure", window.deformation),
            ("greatest_by_cover", "fluid_pressure", window.cover),
            note=f"The pass starts at the {window.start}. The greatest pressures are by a fitted formula.",
        )
    fluid, water = at_rest(profile), profile.pore_pressure
    yield at_verticals(
        profile,
        "fluid_balance",
        "Drilling fluid at rest against the groundwater",
        ("fluid", "fluid_pressure", fluid),
        ("groundwater", "fluid_pressure", water),
        ("ratio", "number", [float(p / u) if u > 0 else None for p, u in zip(fluid, water, strict=True)]),
    )


def methods_table(checks: dict[str, list[Check]], counted: Sequence[str], of_verticals: bool) -> Table:
    """`checks` are the same ones by each method."""
    first = next(iter(checks.values()))
    columns: list[tuple[str, Measure, Any]] = [("check", "number", [check.title for check in first])]
    for method, found in checks.items():
        by_id = {check.id: check.utilisation for check in found}
        name = {"maxima": "route_maxima", "stations": "own_loads", "beam": "beam"}[method]
        columns.append((name, "number", [by_id.get(check.id) for check in first]))
    note = "Route maxima combine the greatest loads, wherever each occurs."
    if of_verticals:
        note = (
            "Here the route's maxima are those of the listed verticals alone. Own loads are checked between "
            "them too, and so can be the greater."
        )
    note += "" if "maxima" in counted else " The maxima do not count in the verdict."
    return table("methods", "Utilisation by each method", *columns, note=note)
