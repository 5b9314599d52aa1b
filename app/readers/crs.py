"""Coordinate systems, through pyproj. No datum is changed, so no grid file is read or fetched."""

import re
from functools import lru_cache
from typing import Any, NamedTuple

import numpy as np

from pipebed.readers.source import Source
from pipebed.record.arrays import Array

WGS84 = "EPSG:4326"

_TRUE = 1e-3  # a grid whose scale is this near to 1 is kept, as UTM is
_WIDER, _TALLER = 4.0, 1.0  # degrees by which a grid is often used outside its area
_GRID = 1e5  # from the origin, where no local coordinates lie
_LOCAL = ("local", "none", "")
_ALIASES = {"900913": "3857", "102100": "3857", "102113": "3857", "3785": "3857"}
_UNITS = {1.0: "m", 0.3048: "ft", 0.304800609601: "ftUS", 1000.0: "km"}


class System(NamedTuple):
    name: str
    plan: Any  # a pyproj.CRS without its heights
    size: float  # of the plan's unit: in metres, or in degrees
    level_size: float | None
    north_first: bool  # as its authority orders the axes

    @property
    def degrees(self) -> bool:
        return bool(self.plan.is_geographic)


class Placed(NamedTuple):
    """Points in metres, with lengths as they are on the ground."""

    plan: Array
    scale: Array  # ground length over the file's, at each point
    how: str
    moved: bool = False


def unit_name(size: float) -> str:
    return _UNITS.get(round(size, 12), f"units of {size:.9g} m")


@lru_cache(maxsize=32)
def known_system(text: str) -> System | None:
    import pyproj

    # Also EPSG::28992 in a URN, a URL that ends in the code, and the code alone.
    code = re.fullmatch(r"(?i)(?:[^,\[]*(?:epsg|esri)[^,\[]*[:/#]|epsg ?)?(\d{4,6})", text.strip())
    tries = [f"{who}:{_ALIASES.get(code[1], code[1])}" for who in ("EPSG", "ESRI")] if code else [text]
    if re.search(r"(?i)CRS:?84$", text):
        tries = ["OGC:CRS84"]
    # pyproj would take the nearest name for any word, and open the file that +init names.
    for one in (one for one in tries if re.search(r"[:\[=]", one) and "init=" not in one):
        try:
            crs = pyproj.CRS.from_user_input(one)
            plan = crs.sub_crs_list[0] if crs.is_compound else crs
            plan = ((plan.is_bound and plan.source_crs) or plan).to_2d()
            axes = crs.axis_info
            size = axes[0].unit_conversion_factor
        except (pyproj.exceptions.ProjError, ValueError, LookupError, TypeError):
            continue
        if size > 0 and (plan.is_geographic or plan.is_projected or plan.is_engineering):
            label = f" ({':'.join(one.split(':')[:2])})" if re.fullmatch(r"\w+:\w+", one) else ""
            return System(
                crs.name[:80] + label,
                plan,
                float(np.degrees(size)) if plan.is_geographic else size,
                axes[2].unit_conversion_factor if len(axes) > 2 else None,
                axes[0].direction == "north" and axes[1].direction == "east",
            )
    return None


def system_of(source: Source, stated: str | None = None) -> System | None:
    """As the case says, or else as the file does."""
    text = (stated or "") if source.crs is None else source.crs
    if text.strip().lower() in _LOCAL:
        return None
    if not (system := known_system(text)) and source.crs:
        remedy = 'Give its code, as in crs = "EPSG:28992", or crs = "local" for plain lengths.'
        raise source.refusal(f"{text[:80]!r} is no known system of map coordinates.", remedy)
    return system


def in_degrees(source: Source, stated: str | None) -> bool:
    return (system := system_of(source, stated)) is not None and system.degrees


def doubt_a_bare_grid(plan: Array, unit: str, source: Source) -> None:
    """Of the numbers of a file that gives neither a unit nor a system."""
    if source.crs is None and not source.unit and np.abs(plan).max(axis=1).min() > _GRID:
        source.warn(
            "its coordinates are those of a map grid that it does not name, and are taken as true lengths "
            f"in {unit}. That is wrong for a grid in another unit, and for Web Mercator. "
            "Give `crs` beside `file`."
        )


def on_the_ground(plan: Array, system: System, source: Source) -> Placed:
    """From east and north, in metres or degrees. A grid that is true to scale stays as it is."""
    import pyproj

    same, name = np.ones(len(plan)), system.name
    if system.degrees:
        if (wrong := np.abs(plan) > (360, 90)).any():
            x, y = plan[wrong.any(axis=1)][0]
            remedy = "Put the longitude first, or name the right system with `crs` beside `file`."
            raise source.refusal(f"({x:.10g}, {y:.10g}) is no longitude and latitude in {name}.", remedy)
        return _local(plan, same, system, source)
    if not system.plan.is_projected:
        return Placed(plan, same, name)
    if (np.abs(plan / system.size) <= (180, 90)).all() and np.ptp(plan / system.size, axis=0).max() < 8:
        cause = f"The coordinates look like longitude and latitude, but are said to be in {name}."
        raise source.refusal(cause, f'Beside `file`, add crs = "{WGS84}" if they are.')
    earth = system.plan.geodetic_crs
    try:
        back = pyproj.Transformer.from_crs(system.plan, earth, always_xy=True)
    except pyproj.exceptions.ProjError:
        source.warn(f"the scale of {name} cannot be found, so lengths are taken as drawn.")
        return Placed(plan, same, name)
    angle = np.degrees(earth.axis_info[0].unit_conversion_factor)
    here, east, north = (
        angle * np.array(back.transform(*((plan + step) / system.size).T.tolist()))
        for step in ((0, 0), (1, 0), (0, 1))
    )
    if not np.isfinite([here, east, north]).all() or not _within(system, here):
        source.warn(f"the route lies outside the area of {name}, so lengths are taken as drawn. Check `crs`.")
        return Placed(plan, same, name)
    scales = np.array([system.plan.get_geod().inv(*here.tolist(), *one.tolist())[2] for one in (east, north)])
    if np.abs(scales - 1).max() <= _TRUE:
        return Placed(plan, same, f"{name}, whose lengths are {1 / scales.mean():.5f} of those on the ground")
    return _local(here.T, scales.mean(axis=0), system, source)


def _within(system: System, degrees: Array) -> bool:
    if not (area := system.plan.area_of_use):
        return True
    meridian = system.plan.prime_meridian
    east = degrees[0] + np.degrees(meridian.longitude * meridian.unit_conversion_factor)
    width = (area.east - area.west) % 360 or 360
    along = (east - area.west + _WIDER) % 360 <= width + 2 * _WIDER
    return bool((along & (degrees[1] > area.south - _TALLER) & (degrees[1] < area.north + _TALLER)).all())


def _local(degrees: Array, scale: Array, system: System, source: Source) -> Placed:
    """On a transverse Mercator grid through the first such point of the case, which all its files share."""
    import pyproj

    if not source.centre:
        source.centre.extend(degrees[0].tolist())
    (east, north), earth = source.centre, system.plan.get_geod()
    grid = pyproj.Proj(proj="tmerc", lon_0=east, lat_0=north, a=earth.a, b=earth.b)
    plan = np.transpose(grid(*degrees.T.tolist())).round(6)
    if not np.abs(plan).max() < 2e6:
        remedy = "Look for a stray point, and check `crs`. Split a route that is so long."
        raise source.refusal(f"In {system.name}, points lie over 2,000 km from the first.", remedy)
    if (stretch := (np.abs(plan[:, 0]).max() / earth.a) ** 2 / 2) > _TRUE:
        source.warn(f"the route is so long that its far end is stretched by {100 * stretch:.1f} %. Split it.")
    where = f"longitude {east:.7f}°, latitude {north:.7f}°"
    return Placed(
        plan, scale, f"{system.name}, as lengths on the ground: x east and y north of {where}", True
    )


def rounding(numbers: Array) -> float:
    """The last digit that these were written to, from 1 down; 0 if beyond the ninth decimal."""
    exact = 1e-14 * max(np.abs(numbers).max(), 100.0)
    return next((10.0**-n for n in range(10) if np.abs(numbers - numbers.round(n)).max() < exact), 0.0)
