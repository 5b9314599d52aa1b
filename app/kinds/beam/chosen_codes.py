"""The codes that judge a beam case, set up for its route and its stages; and the doubts about that choice."""

from collections.abc import Iterator, Sequence
from itertools import pairwise

from pipebed.case.base.fields import CaseTable
from pipebed.case.base.wall_material import NO_STEEL, is_steel
from pipebed.fem.creep import heat_range
from pipebed.fem.model import Model
from pipebed.kinds.beam.case import Case
from pipebed.kinds.beam.check_tables import table_key
from pipebed.kinds.beam.code_tables import FatigueLimits, PeLimits, StressLimits
from pipebed.kinds.beam.layout import Layout
from pipebed.record.checks import Check
from pipebed.sections.codes import pe
from pipebed.sections.codes.allowable import AllowableStress
from pipebed.sections.codes.base import DesignCode
from pipebed.sections.codes.fatigue import Fatigue
from pipebed.sections.codes.service import Place, Service, Zone
from pipebed.sections.pipe import LEAST_LIQUID_DENSITY, Material
from pipebed.sections.polyethylene import ROOM
from pipebed.soil.piecewise import extremes

_COLDEST_LAYING = 233.15  # −40 °C
_ALWAYS_READ = ("flotation_factor", "column_curve")


def chosen_codes(case: Case, model: Model) -> dict[str, DesignCode]:
    """By the name that their checks' ids begin with."""
    materials = [pipe.material for line in model.lines for pipe in line.pipes]
    laid = [one.polyethylene.laying_temperature for one in materials if one.polyethylene]
    codes = case.checks.chosen(_service(case, model)) if len(laid) < len(materials) else {}
    if laid:
        least, most = heat_range(model)
        hottest = max(max(laid) + most, case.checks.design_temperature or 0.0)
        pipes = (pipe for line in model.lines for pipe in line.pipes)
        densities = [
            *(pipe.contents_density for pipe in pipes if pipe.material.polyethylene),
            *(one.contents_density or 0 for one in case.stage if not one.test),
        ]
        codes[pe.NAME] = (case.checks.pe or PeLimits()).code(
            min(laid) + least, hottest, max(densities) > LEAST_LIQUID_DENSITY
        )
    return codes


def fatigue(case: Case) -> Fatigue | None:
    return (case.checks.fatigue or FatigueLimits()).rule(case.cycle) if case.cycle else None


def _usual(case: Case) -> Place:
    return Place(case.checks.location_class or 1, "general", case.checks.restrained)


def _service(case: Case, model: Model) -> Service:
    checks, names = case.checks, [stage.name for stage in model.stages]

    def heats(stage: str) -> list[tuple[float, float]]:
        return [extremes(line.heat(names.index(stage))) for line in model.lines]

    thermal = [one.count for one in case.cycle or () if heats(one.between[0]) != heats(one.between[1])]
    return Service(
        usual=_usual(case),
        zones=tuple(zone._replace(line=line.name) for line in model.lines for zone in line.zones),
        has_class=bool(checks.location_class) or all(map(_has_class, model.lines)),
        temperature=float(checks.design_temperature or ROOM + heat_range(model)[1]),
        thermal_cycles=sum(thermal),
        occasional=frozenset(checks.occasional or ()),
        strain_based=bool(checks.strain_based),
    )


def _has_class(line: Model) -> bool:
    return sum(zone.end - zone.start for zone in line.zones if zone.has_class) > line.axis.length - 1e-3


def code_zones(layout: Layout) -> tuple[Zone, ...]:
    tables, usual, found = layout.case.checks.zone or (), _usual(layout.case), []
    whole = next((one for one in tables if one.start is None and one.end is None), None)
    edges, owners = layout.partition("checks.zone", tables, background=whole is None)
    for (start, end), owner in zip(pairwise(edges.tolist()), owners, strict=True):
        if owner < 0:
            continue
        if tables[owner] is not whole and end - start < layout.case.pipe.outside_diameter:
            cause, remedy = (
                "This is shorter than the pipe's diameter.",
                "Check `from` and `to`, and their units.",
            )
            layout.refuse(f"checks.zone[{owner + 1}]", cause, remedy)
        given = (whole.given if whole else {}) | tables[owner].given
        found.append(Zone(start, end, usual._replace(**given), has_class="location_class" in given))
    return tuple(found)


def no_steel(material: Material) -> Iterator[str]:
    if not (material.polyethylene or is_steel(material)):
        yield NO_STEEL.format('give material = "PE100", "PE80" or "PE4710"')


def code_warnings(case: Case, model: Model, checks: Sequence[Check]) -> Iterator[str]:
    """Where the verdict of a code without partial factors rests on something that was not given."""
    codes = chosen_codes(case, model).values()
    by_stress = any(isinstance(code, AllowableStress) for code in codes)
    tests = {
        stage.test
        for line in model.lines
        for index, stage in enumerate(line.stages)
        if extremes(line.pressure(index))[1] > 0
    }
    if tests == {True} and (by_stress or any(code.for_polyethylene for code in codes)):
        yield (
            "Every stage with pressure is a strength test, so the wall was not judged for service. A test "
            "lasts until the pressure changes: add a stage with the design pressure."
        )
    design = case.checks.design_temperature
    if by_stress and design and design - heat_range(model)[1] < _COLDEST_LAYING:
        yield (
            "checks.design_temperature less the greatest temperature change is under −40 °C, at which no "
            "pipe is laid. The line gets hotter than that key says, and may be weaker. Check both."
        )
    if (case.checks.pe or PeLimits()).soil_modulus is None and any(map(pe.needs_soil, checks)):
        yield (
            "The ring of the polyethylene does not pass without the soil's support, and "
            "checks.pe.soil_modulus is not given. It is taken as 0.345 MPa, for dumped fine-grained soil. "
            "Give that of the embedment: compacted fill has 3 MPa or more, and peat and fat clay have 0."
        )


def idle_keys(case: Case, model: Model) -> Iterator[str]:
    """Warnings of what [checks] has that no code of this case reads."""
    checks, codes = case.checks, chosen_codes(case, model)
    for_polyethylene = [code.for_polyethylene for code in codes.values()]
    tables = {table_key(name): checks.table(name) for name in checks.codes if name in codes}
    by_stress = {key: table for key, table in tables.items() if isinstance(table, StressLimits)}
    read = {*tables, *(key for table in by_stress.values() for key in table.reads), *_ALWAYS_READ}
    if tables:
        read.add("codes")
    if any(for_polyethylene):
        read |= {pe.NAME, "design_temperature"}
    if case.cycle:
        read.add("fatigue")
    idle = [key for key in _given(checks) if key not in read]
    if "zone" in read and "location_class" not in read:
        idle += [
            f"zone[{n}].location_class" for n, one in enumerate(checks.zone or (), 1) if one.location_class
        ]
    if idle:
        only_polyethylene = "Codes for steel do not judge polyethylene, which has checks of its own. "
        yield (
            f"No check of the beam reads {' or '.join(f'checks.{key}' for key in idle)}. "
            + only_polyethylene * (not tables)
            + "Remove what is not meant, or add the code, the material or the [[cycle]] that it is for."
        )
    for name, table in by_stress.items():
        for key in (key for key in _given(table) if key in table.strain_keys and not checks.strain_based):
            yield f"checks.{name}.{key} acts only with checks.strain_based = true. Add that, or remove it."
    if case.cycle and any(for_polyethylene):
        yield (
            "The fatigue of polyethylene is not assessed, as the S-N curves are those of steel. Hold the "
            "column stress_range against the maker's data."
        )


def _given(table: CaseTable) -> list[str]:
    return [key for key, value in vars(table).items() if key in table.model_fields_set and value is not None]
