"""From a beam case to the model that is analysed, and the values derived on the way."""

from collections.abc import Iterator
from dataclasses import replace
from typing import NamedTuple

import numpy as np

from pipebed.fem.analysis import Settings
from pipebed.fem.model import Model
from pipebed.kinds.beam import line_labels, section_notes
from pipebed.kinds.beam.actions import Actions, actions
from pipebed.kinds.beam.branch_warnings import Alongside
from pipebed.kinds.beam.burial import Burial, Sample
from pipebed.kinds.beam.burial_history import burial_warnings, burials, lies_on_a_floor
from pipebed.kinds.beam.case import Case
from pipebed.kinds.beam.chosen_codes import code_zones, idle_keys
from pipebed.kinds.beam.fittings import fittings, geometry_tables
from pipebed.kinds.beam.ground_state import GroundState
from pipebed.kinds.beam.input_warnings import input_warnings
from pipebed.kinds.beam.layout import Layout
from pipebed.kinds.beam.lines import Line, lines
from pipebed.kinds.beam.springs_table import springs_table
from pipebed.kinds.beam.tees import Junction, joined, junctions, tee_table, tee_warnings
from pipebed.limits import MAX_ELEMENTS
from pipebed.record.tables import Chart, Column, Table
from pipebed.record.values import Measure, Value
from pipebed.record.worksheet import Worksheet
from pipebed.sections.bend import Bend
from pipebed.sections.pipe import GRAVITY, Pipe
from pipebed.soil.models.base import DIRECTIONS
from pipebed.soil.movement import Caused
from pipebed.soil.piecewise import extremes
from pipebed.soil.zone import Estimate

_WORKED_ZONES = 12  # shown line by line; the table has them all
_MITRE = np.radians(3.0)


class Built(NamedTuple):
    model: Model
    estimate: Estimate
    values: tuple[Value, ...]
    tables: tuple[Table, ...]
    warnings: tuple[str, ...]
    charts: tuple[Chart, ...]
    states: dict[int, GroundState]  # of the main line, by the number of the stage that brings each
    lines: tuple[Line, ...] = ()


def settings(case: Case) -> Settings:
    analysis = case.analysis
    return Settings(
        float(analysis.mesh_tolerance),
        analysis.max_step,
        analysis.max_element_size,
        MAX_ELEMENTS,
        greatest_thrust=max(Settings.greatest_thrust, 1.25 * case.checks.en1993.buckling_factor),
    )


def build(case: Case, estimate: Estimate = "mean") -> Built:
    every, histories, acting = lines(case), {}, []
    tees = junctions(every)
    for line in every:
        with line.refusing():
            histories[line.layout.name] = burials(line.layout, estimate)
    for line in every:
        with line.refusing():
            acting.append(actions(line.layout, histories))
    moves: dict[tuple[str, int], list[Caused]] = {}
    for name, stage, movement in (one for own in acting for one in own.elsewhere):
        moves.setdefault((name, stage), []).append(movement)
    built = []
    for line, own in zip(every, acting, strict=True):
        name = line.layout.name
        stages = (
            replace(stage, ground=(*stage.ground, *moves.get((name, index), ())))
            for index, stage in enumerate(own.stages)
        )
        with line.refusing():
            built.append(_line(line.layout, histories, own._replace(stages=tuple(stages)), estimate))
    whole = _with_branches(every, built, tees) if tees else built[0]
    return whole._replace(warnings=(*whole.warnings, *idle_keys(case, whole.model)), lines=tuple(every))


def _with_branches(every: list[Line], built: list[Built], tees: list[Junction]) -> Built:
    model = joined(every, [one.model for one in built], tees)
    values: list[Value] = []
    charts: list[Chart] = []
    warnings = {}
    for line, one in zip(every, built, strict=True):
        values += line_labels.values_of(line.name, line.number, one.values)
        charts += line_labels.charts_of(line.name, line.number, one.charts)
        warnings[line.name] = [*line.warnings, *map(line.as_typed, one.warnings)]
    for name, doubt in (*tee_warnings(tees, model, every), *Alongside(every).warnings(model)):
        warnings[name].append(doubt)
    tables = line_labels.together({line.name: one.tables for line, one in zip(every, built, strict=True)})
    said = tuple(line_labels.said_once(warnings))
    return built[0]._replace(
        model=model,
        values=tuple(values),
        tables=(tee_table(tees), *tables),
        warnings=said,
        charts=tuple(charts),
    )


def _line(
    layout: Layout, histories: dict[str, dict[int, Burial]], acting: Actions, estimate: Estimate
) -> Built:
    case, history = layout.case, histories[layout.name]
    buried = history[0]
    for count, one in history.items():
        if not (count and layout.problems):
            _check_holding(layout, one, count)
    fitted = fittings(layout)
    judged = code_zones(layout)
    layout.raise_problems()
    pipes = layout.built_pipes
    model = Model(
        axis=layout.axis,
        pipes=tuple(pipes[index] for index in layout.pipe_of),
        pipe_changes=tuple(layout.pipe_edges[1:-1]),
        surroundings=buried.surroundings,
        stages=acting.stages,
        ring=case.ring.build(),
        law=case.pipe.law,
        ends=case.route.ends,
        supports=acting.supports,
        self_weight=case.analysis.self_weight,
        pressure_level=case.analysis.pressure_level,
        field_bends=layout.field_bends,
        zones=judged,
        fittings=fitted,
        spreads_ring_loads=case.analysis.spread_ring_load is not False,
    )
    layout.warnings += [*_corners(layout, model), *_short_of_the_summit(layout, model)]
    for one in history.values():
        layout.warnings += input_warnings(layout, model, one)
    layout.warnings += section_notes.field_bends([layout.show(at) for at in model.field_bends])
    sheet = Worksheet()
    sheet.heading("Route")
    sheet.show("route_length", layout.axis.length, "length", "L", "along the axis")
    for index, pipe in enumerate(pipes):
        _show_pipe(pipe, index, sheet)
    values = (*sheet.values, *layout.shape.values, *_soil_values(layout, history), *acting.values)
    tables = (*(springs_table(layout, one, count) for count, one in history.items()), *_bends_table(model))
    warnings = tuple(dict.fromkeys((*burial_warnings(layout, history), *layout.warnings)))
    charts = (*layout.shape.charts, *acting.charts)
    states = {count: one.state for count, one in history.items()}
    return Built(
        model,
        estimate,
        values,
        (*tables, *geometry_tables(layout, model), *acting.tables),
        warnings,
        charts,
        states,
    )


def _corners(layout: Layout, model: Model) -> Iterator[str]:
    """Corners without a radius that turn sharply, alone or as the chords of a tight bend."""
    kinks = model.axis.kinks
    at, turn = kinks[~(model.axis.is_measured(kinks[:, 0]) | np.isin(kinks[:, 0], layout.mitres))].T
    pipe, apart = model.pipes[0], np.diff(at)
    # Where h < 1.65, a bend is more flexible and more stressed than straight pipe.
    tight = apart < 1.65 * pipe.mean_radius**2 / pipe.wall * np.minimum(turn[:-1], turn[1:])
    sharp = at[(turn > _MITRE) | np.append(tight, False)[: len(at)]]
    if len(sharp):
        yield (
            f"The route turns sharply at {len(sharp)} point(s) without a radius, the first at "
            f"{layout.show(sharp[0])}. A bend's flexibility and stress factors are missing there, so its "
            'stress is understated. Give each bend as one corner with its radius, or with bend = "mitre".'
        )


def _short_of_the_summit(layout: Layout, model: Model) -> Iterator[str]:
    if model.pressure_level is None or not model.self_weight:
        return
    axis, density = model.axis, model.pipes[0].contents_density
    lift = axis.position(axis.samples(0.1))[:, 2].max() + axis.origin[2] - model.pressure_level
    for stage in model.stages:
        density = density if stage.contents_density is None else stage.contents_density
        if 0 < extremes(stage.pressure)[1] < GRAVITY * density * lift:
            yield (
                f"The pressure of stage {stage.name!r} cannot lift the contents from pressure_level to the "
                "highest point. The line is taken as just full."
            )


def _check_holding(layout: Layout, buried: Burial, stage: int) -> None:
    case, place = layout.case, f"stage[{stage}]" if stage else "route.ends"
    held = [any(getattr(one.derived.bed, way).resistance for way in DIRECTIONS) for one in buried.samples]
    held = (lies_on_a_floor(buried) | held).tolist()
    for end, name in ((0, "first"), (-1, "last")):
        if case.route.ends[end] == "infinite" and not held[end]:
            cause = f"The {name} end is infinite, but there is no soil there to hold the pipe beyond it."
            layout.refuse(
                place, cause, 'Make that end "fixed" or "free", or carry the route on into the ground.'
            )
    if case.route.ends == ("free", "free") and not (any(held) or case.support or len(layout.lines) > 1):
        layout.refuse(place, "Nothing holds the pipe.", "Fix an end, or add soil or supports.")


def _show_pipe(pipe: Pipe, section: int, sheet: Worksheet) -> None:
    strength = pipe.material.yield_strength
    rows: list[tuple[str, float, Measure, str, str]] = [
        ("yield_strength", strength, "stress", "f_y", "specified minimum"),
        ("wall", pipe.wall, "small_length", "t", "nominal less corrosion allowance"),
        ("minimum_wall", pipe.minimum_wall, "small_length", "t_min", "less the tolerance too"),
        ("area", pipe.area, "area", "A", "2π r t"),
        ("bending_stiffness", pipe.bending_stiffness, "bending_stiffness", "EI", ""),
        ("plastic_force", pipe.area * strength, "force", "N_p", "2π r t f_y"),
        ("plastic_moment", 4 * pipe.mean_radius**2 * pipe.wall * strength, "moment", "M_p", "4 r² t f_y"),
        ("weight", pipe.weight, "line_load", "w", "wall, coating and contents"),
    ]
    if creeping := pipe.material.polyethylene:
        rows = [
            (
                "long_term_strength",
                creeping.grade.strength,
                "stress",
                "S",
                f"{creeping.grade.name}, at 20 °C",
            ),
            ("brief_modulus", creeping.brief_modulus, "stress", "E", "at 20 °C"),
            ("lasting_modulus", creeping.lasting_modulus, "stress", "E", "at 20 °C"),
            ("poisson_ratio", pipe.material.poisson_ratio, "number", "ν", ""),
            ("thermal_expansion", pipe.material.thermal_expansion, "expansion", "α", ""),
            *(row for row in rows if not row[0].startswith(("yield", "plastic"))),
        ]
    prefix, group = (f"section_{section}_", f"Pipe section {section}") if section else ("pipe_", "Pipe")
    sheet.heading(group)
    for name, value, measure, symbol, formula in rows:
        sheet.show(prefix + name, value, measure, symbol, formula)


def _soil_values(layout: Layout, history: dict[int, Burial]) -> Iterator[Value]:
    """Each zone's calculation at its greatest cover and surcharge; again in each stage that changes it."""
    shown: dict[int, tuple[Value, ...]] = {}
    for count, (_, samples, _, state) in history.items():
        deepest: dict[int, Sample] = {}
        for sample in (one for one in samples if one.derived.values):
            deepest[sample.zone] = max(deepest.get(sample.zone, sample), sample, key=_depth)
        changed = [
            (zone, one) for zone, one in sorted(deepest.items()) if shown.get(zone) != one.derived.values
        ]
        shown |= {zone: sample.derived.values for zone, sample in changed}
        for zone, sample in changed[:_WORKED_ZONES]:
            varies = any(other.zone == zone and other.derived.bed != sample.derived.bed for other in samples)
            group = f"Soil {state.zones[zone].label}" + f" at {layout.show(sample.chainage)}" * varies
            group += f", from stage {layout.case.stage[count - 1].name!r} on" * bool(count)
            for value in sample.derived.values:
                yield replace(
                    value,
                    name=f"stage_{count}_" * bool(count) + f"soil_{zone + 1}_{value.name}",
                    group=f"{group}: {value.group[:1].lower()}{value.group[1:]}",
                )


def _depth(sample: Sample) -> tuple[float, float]:
    return sample.surcharge, sample.cover


def _bends_table(model: Model) -> list[Table]:
    axis = model.axis
    pieces = np.flatnonzero(axis.curvature > 0)
    if not len(pieces):
        return []
    start, end, radius = axis.start[pieces], axis.start[pieces + 1], 1 / axis.curvature[pieces]
    pipes = [model.pipes[index] for index in model.pipe_index((start + end) / 2)]
    bend = Bend(
        radius, *np.array([(pipe.mean_radius, pipe.wall, pipe.material.young_modulus) for pipe in pipes]).T
    )
    elastic = axis.elastic[pieces].tolist()
    cold = np.isin(pieces, axis.piece(np.array(model.field_bends)))
    kinds = np.where(elastic, "elastic", np.where(cold, "field", "factory"))
    factors = {
        "h": bend.characteristic,
        "k": bend.flexibility(np.zeros(len(pieces))),
        "i along": bend.stress_factor,
        "i around": bend.hoop_factor,
    }
    columns = (
        Column("bend", "number", tuple(kinds.tolist())),
        Column("from", "length", tuple(start.tolist())),
        Column("to", "length", tuple(end.tolist())),
        Column("radius", "length", tuple(radius.tolist())),
        Column("angle", "angle", tuple(((end - start) / radius).tolist())),
        *(
            Column(
                name,
                "number",
                tuple(None if forced else one for one, forced in zip(cells.tolist(), elastic, strict=True)),
            )
            for name, cells in factors.items()
        ),
    )
    note = (
        "h = t R/r²; k = 1.65/h, less under pressure; i = 0.9/h^⅔ and 1.8/h^⅔. These are ASME B31's forms, "
        "the last from memory. Under a law that yields, a bend's flexibility and strains are those of its "
        "own section."
    )
    return [Table("bends", "Bends", columns, note)]
