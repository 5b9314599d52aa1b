"""The ring at one station of a beam, from stored results."""

from dataclasses import replace
from math import inf, isclose
from typing import TypeVar

import numpy as np

from pipebed.case.base.fields import CaseTable
from pipebed.case.ring_tables import Nen3650Factors, RingAngles
from pipebed.kinds.ring.section import ASSUMPTIONS, Section, assess, warn_of_no_factor
from pipebed.record.checks import MAIN
from pipebed.record.errors import CaseError, InputProblem
from pipebed.record.values import Measure
from pipebed.record.worksheet import Worksheet
from pipebed.results import Results, StageResult, stage_named
from pipebed.sections.codes.nen3650 import COLUMNS, Factors
from pipebed.sections.codes.nen3650_beam import check_local_buckling
from pipebed.sections.pipe import Material, Pipe
from pipebed.sections.ring import Loads, Ring
from pipebed.sections.ring_sheet import check_steel, put_coefficients
from pipebed.sections.ring_wall import plain_wall
from pipebed.units.parse import parse_quantity
from pipebed.units.text import quantity, short

Table = TypeVar("Table", bound=CaseTable)

_LOADS: dict[str, tuple[Measure, str]] = {
    "chainage": ("length", ""),
    "outside_diameter": ("small_length", "D"),
    "wall_thickness": ("small_length", "t"),
    "direct_load": ("line_load", "Q_d"),
    "indirect_load": ("line_load", "Q_i"),
    "side_load": ("line_load", "Q_h"),
    "pressure": ("pressure", "p"),
    "axial_stress": ("stress", "σ_a"),
    "bending_stress": ("stress", "σ_b"),
    "bend_hoop_stress": ("stress", "σ_bend"),
    "shear_stress": ("stress", "τ"),
}
_ONE_STATION = (
    "This is one station at the end of a stage. The ring is elastic: the ovalisation that bending as a beam "
    "adds (Annex A) is not in its shape."
)


def ring_at(
    results: Results, chainage: float | str | None = None, stage: str | None = None, line: str | None = None
) -> Results:
    """The NEN 3650 checks and the polar plots of the station nearest a chainage, at the end of a stage.

    `chainage` is a number of metres or a quantity such as "120 ft". Without it, the station of the greatest
    combined stress is taken. `stage` is a name or a number; the last by default. `line` is a branch's name;
    without it a chainage is on the main line, and the greatest stress is sought on all lines.
    """
    stages = [one for one in results.stages if COLUMNS.keys() <= one.stations.keys()]
    if results.kind != "beam" or not stages:
        raise CaseError(
            InputProblem("", "These results hold no stations of a beam.", "Run a case of kind beam.")
        )
    chosen = _on_line(stages[-1 if stage is None else stage_named(stage, stages)], line, chainage is None)
    index = _station(results, chosen, chainage)
    at = {name: float(column[index]) for name, column in chosen.stations.items()}

    sheet, section = Worksheet(), _section(results, at, chosen.name)
    sheet.heading("The station")
    sheet.show("stage", chosen.name)
    for name, (measure, symbol) in _LOADS.items():
        sheet.show(name, at[name], measure, symbol)
    put_coefficients(sheet, section.k, indirect=True, side=bool(at["side_load"]))
    checks, charts = assess(section, sheet)
    # With the beam's own strain, which holds any yielding.
    pipe = Pipe(at["outside_diameter"], at["wall_thickness"], section.ring.material)
    checks.append(check_local_buckling(pipe, at["min_strain"], at["pressure"], at["earth_ovalisation"]))
    checks += check_steel(section.ring, "ring.material")
    if section.pressure_factor == 1:
        warn_of_no_factor(section, sheet, "[combinations] in the beam's case")
    again = next(check.demand for check in checks if check.id == "nen3650.combined_stress")
    if not isclose(again, at["combined_stress"], rel_tol=1e-6, abs_tol=1.0):
        raise CaseError(
            InputProblem("", "The stored loads do not give the stored stresses.", "Run the case again.")
        )
    if not any(check.id.startswith("nen3650.") for check in results.checks):
        sheet.warn("The beam's case did not ask for the checks of NEN 3650. They are no part of its verdict.")
    if chosen.completed < 1:
        sheet.warn("This stage did not finish. The ring is shown where it stopped.")

    place = f"Ring at chainage {quantity(at['chainage'], 'length', results.units)}"
    place += f' of branch "{chosen.line}"' * (chosen.line not in (None, MAIN))
    return replace(
        results,
        kind="ring",
        title=f"{results.title}: {place[0].lower()}{place[1:]}" if results.title else place,
        checks=tuple(
            replace(check, stage=chosen.name, chainage=at["chainage"], line=chosen.line) for check in checks
        ),
        derived=tuple(sheet.values),
        charts=charts,
        warnings=tuple(sheet.warnings),
        assumptions=(_ONE_STATION, *ASSUMPTIONS),
        not_assessed=(
            "Every other station, step and check: the verdict on the pipe is that of the beam's run.",
            "The membrane stress, which the beam judges under weight, pressure and loads alone.",
        ),
        basis=_basis(results, section),
        inputs=tuple(one for one in results.inputs if one.group in ("ring", "checks.nen3650")),
        stages=(),
        tables=(),
        stop=None,
        mesh={},
    )


def _basis(results: Results, section: Section) -> tuple[str, ...]:
    code = f"One station of a beam is judged by NEN 3650, with γ_m = {section.factors.material:g}."
    if not any(one.group == "combinations" for one in results.inputs):
        return code, "No partial factor acted on the loads."
    factor = (
        f"{section.pressure_factor:.3g} on pressure" if section.pressure_factor != 1 else "none on pressure"
    )
    return code, f"The loads have the partial factors of the one run whose stations are stored: {factor}."


def _on_line(stage: StageResult, name: str | None, anywhere: bool) -> StageResult:
    if name is None and anywhere:
        return max(stage.lines, key=lambda one: one.stations["combined_stress"].max())
    lines = {MAIN: stage, **stage.branches}
    if (name or MAIN) not in lines:
        remedy = f"Give one of: {short(', '.join(map(repr, lines)), 600)}."
        raise CaseError(InputProblem("line", f"No line is called {name!r}.", remedy))
    return lines[name or MAIN]


def _station(results: Results, stage: StageResult, chainage: float | str | None) -> int:
    along, stress = stage.stations["chainage"], stage.stations["combined_stress"]
    if chainage is None:
        return int(stress.argmax())
    try:
        at = chainage if isinstance(chainage, int | float) else parse_quantity(str(chainage), "length")
    except ValueError as error:
        raise CaseError(InputProblem("chainage", str(error))) from None
    if not along[0] - 0.01 <= at <= along[-1] + 0.01:
        start, end = (quantity(float(one), "length", results.units) for one in along[[0, -1]])
        raise CaseError(
            InputProblem("chainage", "This is not on the route.", f"It runs from {start} to {end}.")
        )
    # Where something changes there is a station on each side. The more stressed is taken.
    distance = np.abs(along - at)
    return int(np.where(distance <= distance.min() + 1e-6, stress, -inf).argmax())


def _section(results: Results, at: dict[str, float], stage: str) -> Section:
    diameter, wall, pressure = at["outside_diameter"], at["wall_thickness"], at["rerounding_pressure"]
    material = Material(at["young_modulus"], at["poisson_ratio"], at["yield_strength"])
    return Section(
        Ring(diameter, (diameter - wall) / 2, plain_wall(wall), plain_wall(at["minimum_wall"]), material),
        _as_run(results, "ring", RingAngles).build(),
        _factors(results, stage),
        Loads(at["direct_load"], at["indirect_load"], at["side_load"], pressure),
        at["axial_stress"],
        at["bending_stress"],
        at["bend_hoop_stress"],
        at["shear_stress"],
        at["bend_radius"] or inf,
        at["pressure"] / pressure if pressure > 0 else 1.0,
    )


def _factors(results: Results, stage: str) -> Factors:
    """Those that the beam used in this stage: a strength test is cold, and has its own γ_m."""
    factors = _as_run(results, "checks.nen3650", Nen3650Factors).build()
    hoop = (check for check in results.checks if (check.id, check.stage) == ("nen3650.hoop_stress", stage))
    used = next((term.value for check in hoop for term in check.terms if term.name == "γ_m"), None)
    if isinstance(used, float) and used != factors.material:
        return replace(factors, material=used, hot_yield_strength=None)
    return factors


def _as_run(results: Results, place: str, table: type[Table]) -> Table:
    """A table of the case, from the inputs that the results list."""
    return table().model_copy(update={one.symbol: one.value for one in results.inputs if one.group == place})
