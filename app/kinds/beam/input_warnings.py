"""The warnings of a beam case that follow from its input alone, so that `pipebed check` gives them too."""

from collections.abc import Iterator
from itertools import pairwise

import numpy as np

from pipebed.case.base.tables import FileRows
from pipebed.case.route import LEVELS
from pipebed.fem.model import Model
from pipebed.kinds.beam.burial import Burial
from pipebed.kinds.beam.chosen_codes import chosen_codes, no_steel
from pipebed.kinds.beam.intervals import WHERE, Interval, in_words, merged
from pipebed.kinds.beam.layout import Layout
from pipebed.kinds.beam.springs_table import profile
from pipebed.sections.codes.base import judges
from pipebed.sections.forced_bend import forced_stress, may_be_forced
from pipebed.soil import slope
from pipebed.soil.movement import Movement, Tabulated
from pipebed.soil.piecewise import extremes
from pipebed.soil.plausibility import DILATION
from pipebed.soil.spring_law import UPLIFT
from pipebed.units.parse import parse_unit

# Here cos²β is 0.88. A shorter stretch, in diameters, is an offset and no hillside.
_STEEP, _HILLSIDE = np.radians(20.0), 20


def input_warnings(layout: Layout, model: Model, buried: Burial) -> Iterator[str]:
    yield from _long_radii(layout, model)
    yield from _dense_sand(layout, model, buried)
    yield from _hillsides(layout, model, buried)
    yield from _outside_the_codes(layout, model)
    yield from _stray_readings(layout)


def _stray_readings(layout: Layout) -> Iterator[str]:
    """Readings that all miss their stretch, as when they count from a zone's own start."""
    case = layout.case
    zones = {f"soil[{n}]": zone for n, zone in enumerate(case.soil, 1)}
    for count, stage in enumerate(case.stage, 1):
        zones |= {f"stage[{count}].soil[{n}]": zone for n, zone in enumerate(stage.soil or (), 1)}
    tables = [(place, zone, zone.start or 0.0, zone.end or layout.length) for place, zone in zones.items()]
    for place, table, start, end in (("route", case.route, 0.0, layout.length), *tables):
        for key in LEVELS:
            readings = getattr(table, key)
            if not isinstance(readings, tuple) or len(readings) < 2:
                continue
            # The route has a warning of its own for readings from a file.
            is_said = place == "route" and layout.under is None and isinstance(readings, FileRows)
            if (readings[-1].at <= start or readings[0].at >= end) and not is_said:
                yield (
                    f"The readings of {place}.{key} all lie outside its stretch, from {layout.show(start)} "
                    f"to {layout.show(end)}, so only the nearest one acts. Give them in the chainage of the "
                    "whole line."
                )


def _long_radii(layout: Layout, model: Model) -> Iterator[str]:
    """Bends that are stress-free only by default, and so gentle that they are more likely laid than made."""
    axis, route = model.axis, layout.case.route
    rounded = [point for point in route.points if point.radius]
    corners = np.array([(point.x, point.y, point.z) for point in rounded])
    corners = corners * parse_unit(route.unit, "length").size
    curvature, found, stresses = axis.curvature, [], []
    for piece in axis.made_bends.tolist():
        start, end, radius = float(axis.start[piece]), float(axis.start[piece + 1]), 1 / curvature[piece]
        pipe = model.pipes[model.pipe_index(np.array([(start + end) / 2]))[0]]
        if not may_be_forced(pipe.material, pipe.outside_diameter, radius):
            continue
        reach = radius * np.tan((end - start) / radius / 2)
        corner = axis.origin + axis.point[piece] + reach * axis.tangent[piece]
        if "bend" not in rounded[np.linalg.norm(corners - corner, axis=1).argmin()].model_fields_set:
            found.append((start, end))
            stresses.append(forced_stress(pipe.material, pipe.outside_diameter, radius))
    if found:
        yield (
            f"A long radius is taken for a stress-free factory bend {in_words(layout, merged(found))}. "
            "Straight pipe that is laid to it carries E D/2R more, up to "
            f"{layout.show(max(stresses), 'stress')}. "
            'Give the point bend = "elastic", or bend = "factory" or "field" if it is bent beforehand.'
        )


def _dense_sand(layout: Layout, model: Model, buried: Burial) -> Iterator[str]:
    dense = [pair for pair in pairwise(buried.samples) if all(one.derived.dilates for one in pair)]
    springs = [one.derived.bed.axial for pair in dense for one in pair if one.derived.bed.axial.resistance]
    if not springs:
        return
    slip = min(spring.displacement for spring in springs)
    # Beyond this length, friction has taken all that the pipe can carry.
    reach = max(pipe.area * pipe.material.yield_strength for pipe in model.pipes) / max(springs).resistance
    dragged = merged(
        (stretch[0] - reach, stretch[1] + reach)
        for stage in model.stages
        for movement in stage.ground
        if (stretch := _drags(model, movement, slip))
    )
    found = merged(
        (max(start, first), min(end, last))
        for start, end in merged((one.chainage, other.chainage) for one, other in dense)
        for first, last in dragged
        if first < end and start < last
    )
    if found:
        yield f"Moving ground loads the pipe by friction {in_words(layout, found)}. {DILATION}"


def _drags(model: Model, movement: Movement, slip: float) -> Interval | None:
    """Where the ground strains, if it slips along the pipe or takes it so far aside as to draw it in."""
    places = movement.chainage if isinstance(movement, Tabulated) else np.linspace(*movement.extent, 35)
    places = np.clip(places, 0.0, model.axis.length)
    places = np.unique(np.concatenate([places - 1e-3, places + 1e-3]))
    steps = np.diff(movement.at(places, places), axis=0)
    along = np.sum(steps * model.axis.direction((places[:-1] + places[1:]) / 2), axis=1)
    aside = np.linalg.norm(np.cumsum(steps, axis=0), axis=1).max()
    diameter = min(pipe.outside_diameter for pipe in model.pipes)
    if np.ptp(np.append(0.0, np.cumsum(along))) <= slip and aside <= diameter:
        return None
    strained = np.flatnonzero(steps.any(axis=1))
    return float(places[strained[0]]), float(places[strained[-1] + 1])


def _hillsides(layout: Layout, model: Model, buried: Burial) -> Iterator[str]:
    """Only a heated line leans on its cover."""
    if not any(extremes(stage.temperature_change)[1] > 0 for stage in model.stages):
        return
    along = profile(layout, buried)
    pipe, ground = slope.inclinations(along.tangents, along.deepening)
    shared = np.minimum(np.abs(pipe), np.abs(ground)) * (pipe * ground > 0)
    steep = (shared > _STEEP + 1e-6) & (along.rows[:, UPLIFT] > 0)
    steep &= slope.angle_to_ground(along.tangents, along.deepening) < _STEEP
    intervals = along.chainage.reshape(-1, 2)[steep[::2]].tolist()
    if found := merged(map(tuple, intervals), _HILLSIDE * model.pipes[0].outside_diameter):
        yield (
            f"The heated pipe follows a slope β of over 20° {in_words(layout, found)}, with the uplift "
            "spring of level ground. There only cos²β of the cover's weight holds it down. If upheaval is "
            "near, run it with the soil's uplift resistance lowered by that factor."
        )


def _outside_the_codes(layout: Layout, model: Model) -> Iterator[str]:
    codes, places = chosen_codes(layout.case, model).values(), dict[str, list[Interval]]()
    least = min(code.tensile_strain for code in codes)
    for pipe, stretch in zip(model.pipes, pairwise(layout.pipe_edges.tolist()), strict=True):
        cautions = (one for code in codes if judges(code, pipe) for one in code.cautions(pipe, least))
        for caution in dict.fromkeys((*no_steel(pipe.material), *cautions)):
            places.setdefault(caution, []).append(stretch)
    for caution, stretches in places.items():
        whole = len(stretches) == len(model.pipes)
        yield caution if whole else f"{caution}{WHERE}{in_words(layout, merged(stretches))}."
