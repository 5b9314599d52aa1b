"""What is plotted along the pipe for a stage, as charts."""

from collections.abc import Iterator
from typing import Literal

import numpy as np

from pipebed.output.stations import Stations, column, measure_of, unsolved, vectors
from pipebed.output.tube import frames
from pipebed.record.arrays import Array
from pipebed.record.tables import Chart, Series

Style = Literal["line", "dashed", "limit", "band"]
# A component is left out below this fraction of the largest one.
_SLIGHT = 0.02


def close_charts(stations: Stations) -> Iterator[Chart]:
    """Bending is local, so these are drawn for the stations where it happens."""
    yield from _movement(stations)
    planes = _notable(stations, {plane: (f"moment_{plane}",) for plane in ("vertical", "lateral")})
    signs = {"vertical": "vertical, sagging +", "lateral": "lateral, left +"}
    curves: list[tuple[str, str, Style]] = [(signs[plane], f"moment_{plane}", "line") for plane in planes]
    if len(planes) != 1:
        curves.insert(0, ("resultant", "moment", "line"))
    yield from _chart(stations, "Bending moment", "moment", *curves)
    yield from _chart(
        stations,
        "Longitudinal strain",
        "max_strain",
        ("greatest", "max_strain", "line"),
        ("least", "min_strain", "line"),
        ("tensile limit", "tensile_strain_limit", "limit"),
        ("compressive limit", "-compressive_strain_limit", "limit"),
    )
    yield from _ovalisation(stations)
    soil: dict[str, list[tuple[str, str, Style]]] = {
        "vertical": [
            ("bearing capacity", "bearing_capacity", "limit"),
            ("uplift capacity", "-uplift_capacity", "limit"),
        ],
        "lateral": [("lateral capacity", "lateral_capacity", "limit"), ("", "-lateral_capacity", "limit")],
    }
    for plane in _notable(stations, {plane: (f"soil_{plane}",) for plane in soil}):
        reaction = f"soil_{plane}"
        yield from _chart(
            stations, f"Soil reaction, {plane}", reaction, ("reaction", reaction, "line"), *soil[plane]
        )


def whole_charts(stations: Stations) -> Iterator[Chart]:
    """Axial force reaches far, so these are drawn for the whole route."""
    yield from _chart(
        stations,
        "Soil friction",
        "soil_axial",
        ("friction", "soil_axial", "line"),
        ("capacity", "axial_capacity", "limit"),
        ("", "-axial_capacity", "limit"),
    )
    yield from _chart(
        stations,
        "Axial force, tension +",
        "effective_axial_force",
        ("effective", "effective_axial_force", "line"),
        ("in the wall", "wall_axial_force", "dashed"),
    )
    with_one = stations | {"one": column(stations, "one") + 1}
    yield from _chart(
        with_one,
        "Utilisation",
        "utilisation",
        ("greatest of all checks", "utilisation", "line"),
        ("limit", "one", "limit"),
    )


def _movement(stations: Stations) -> Iterator[Chart]:
    """In the route's axes: on a route that heads north-east, x and y would each mix slip and sway."""
    reach = max(column(stations, "outside_diameter").max() / 2, 0.01)
    along, left, up = frames(stations["chainage"], vectors(stations, ""), reach)
    axes = {"vertical": up, "lateral": left, "axial": along}
    local = stations | {
        f"{body}_{name}": np.sum(vectors(stations, f"{body}_") * axis, axis=1)
        for body in ("displacement", "ground")
        for name, axis in axes.items()
    }
    moving = _notable(local, {name: (f"displacement_{name}", f"ground_{name}") for name in axes})
    curves: list[tuple[str, str, Style]] = []
    for name in moving:
        curves.append((f"pipe, {name}", f"displacement_{name}", "line"))
        if vectors(stations, "ground_").any():
            curves.append((f"ground, {name}", f"ground_{name}", "dashed"))
    title = "Pipe and ground movement" if len(curves) > len(moving) else "Pipe movement"
    yield from _chart(local, title, "displacement", *curves)


def _ovalisation(stations: Stations) -> Iterator[Chart]:
    unknown = unsolved(stations)
    known = {"a": np.where(unknown, np.nan, column(stations, "ovalisation"))}
    curves: list[tuple[str, str, Style]] = [("a", "a", "line"), ("limit", "ovalisation_limit", "limit")]
    if unknown.any():
        top = 1.2 * max(column(stations, "ovalisation_limit").max(), np.nan_to_num(known["a"]).max())
        known["unknown"] = np.where(unknown, top, 0.0)
        curves.append(("Annex A has no solution", "unknown", "band"))
    yield from _chart(stations | known, "Ovalisation", "ovalisation", *curves)


def _notable(stations: Stations, components: dict[str, tuple[str, ...]]) -> list[str]:
    """The components that matter; the first one if all are nil."""
    sizes = {
        key: max(abs(column(stations, name)).max() for name in names)
        for key, names in components.items()
        if names[0] in stations
    }
    return [key for key, size in sizes.items() if size > _SLIGHT * max(sizes.values())] or list(sizes)[:1]


def _chart(stations: Stations, title: str, main: str, *curves: tuple[str, str, Style]) -> Iterator[Chart]:
    """Yields nothing where the stations lack the `main` column. A leading minus mirrors a column."""

    def values(name: str) -> Array:
        return -stations[name[1:]] if name.startswith("-") else stations[name]

    if main in stations:
        series = tuple(
            Series(label, stations["chainage"], values(name), style)
            for label, name, style in curves
            if name.removeprefix("-") in stations
        )
        yield Chart(main, title, "Chainage", "length", "", measure_of(main), series)
