"""The warnings of a beam run: where its results should not be taken at face value."""

from collections.abc import Iterator

import numpy as np

from pipebed.fem.analysis import Run
from pipebed.fem.assessment import Assessed, stage_columns
from pipebed.fem.infinite_ends import fully_restrained
from pipebed.fem.line_run import LineRun
from pipebed.fem.model import BARE, COVER, PLACED
from pipebed.fem.stations import Columns
from pipebed.kinds.beam import section_notes
from pipebed.kinds.beam.line_labels import said_once
from pipebed.kinds.beam.wording import describe
from pipebed.sections.ring import von_mises
from pipebed.soil.movement import passing
from pipebed.soil.spring_law import AXIAL, FLOOR, UPLIFT
from pipebed.soil.surface import STIFFNESS
from pipebed.units.measures import UnitSystem, show

_GREAT_STRAIN, _THICK = 0.1, 10.0
_FELT_FORCE, _FELT_MOMENT = 0.05, 0.1  # fractions of the greatest, at an end that should be at rest
_LIFTED = 0.9  # of the cover's resistance
_SHALLOWER = 0.1  # of the depth of the axis


def run_warnings(run: Run[Assessed], tolerance: float, units: UnitSystem) -> Iterator[str]:
    model = run.structure.model
    if run.error_estimate > tolerance:
        yield (
            f"The results still moved by {100 * run.error_estimate:.2g} % at the last refinement of the "
            "mesh. Strain that gathers in a hinge has no limit without hardening: check tangent_modulus, "
            "or the width of a fault."
        )
    if at := run.bifurcation:
        yield (
            f"{describe(model, at, units)}, the pipe could buckle as a beam under "
            f"{show(at.axial_force, 'force', units)}. The analysis follows the unbuckled shape from there, "
            "which an imperfect pipe would leave."
        )
    yield from said_once({line.structure.model.name: _of_line(line, units) for line in run.lines})


def _of_line(run: LineRun[Assessed], units: UnitSystem) -> Iterator[str]:
    model = run.structure.model
    force, shear = (max(getattr(one, name) for one in run.assessed) for name in ("yielded_force", "shear"))
    yield from run.structure.law.cautions(force, shear)
    yield from section_notes.warnings(run, units)
    if min(pipe.outside_diameter / pipe.wall for pipe in model.pipes) < _THICK:
        yield f"D/t is under {_THICK:g}. The ring formulas and Annex A are those of a thin wall."
    found: dict[str, str] = {}
    for index, columns in enumerate(stage_columns(run)):
        if passed := run.passed.get(index):
            strains = {"max_strain": passed.greatest["max_strain"], "min_strain": passed.least["min_strain"]}
            columns = columns | strains
        for key, warning in (*_of_stage(run, index, columns, units), *_of_history(run, index, units)):
            found.setdefault(key, f"In stage {model.stages[index].name!r} {warning}")
    yield from found.values()


def _of_stage(
    run: LineRun[Assessed], index: int, at: Columns, units: UnitSystem
) -> Iterator[tuple[str, str]]:
    """Each warning comes with a key, so that only the first stage in which it holds gives it."""
    stations, model = run.stations, run.structure.model
    strain = np.maximum(at["max_strain"], -at["min_strain"])
    yields = strain * stations.pipe("young_modulus") > stations.pipe("yield_strength")
    yields &= np.array([not pipe.material.polyethylene for pipe in model.pipes])[stations.pipe_of]
    buried, so_far = at["uplift_capacity"] > 0, model.stages[: index + 1]
    moved = np.full(buried.shape, any(stage.ground for stage in so_far))
    for stage, solved in zip(so_far, run.stages, strict=False):
        if stage.support_movements:  # a prop that is raised before backfilling pushes into no cover
            moved |= solved.columns["uplift_capacity"] > 0
    plastic = run.structure.law.yields
    lifts = buried & (at["soil_vertical"] < -_LIFTED * at["uplift_capacity"]) & ~moved
    lifted = np.gradient(at["chainage"])[lifts].sum() > 5 * at["outside_diameter"].max()
    for key, where, warning in (
        (
            "elastic",
            yields & (not plastic),
            'the strain passes yield, so the elastic law understates it. Use law = "fibre" to judge strain',
        ),
        (
            "uplift",
            lifts & lifted,
            f"the pipe pushes up with over {100 * _LIFTED:.0f} % of the cover's resistance, by buoyancy or "
            "thrust. A real cover weakens past its peak, where the spring does not: check flotation and "
            "upheaval",
        ),
        (
            "strain",
            strain > _GREAT_STRAIN,
            "the strain passes 10 %, beyond the laws' small strains and any real steel",
        ),
        (
            "surface",
            buried & (at["relative_vertical"] > np.maximum(at["cover"], 0) + at["outside_diameter"] / 2),
            "the pipe rises through its cover, and the springs still hold it as if it were buried",
        ),
    ):
        if where.any():
            yield key, f"near {show(at['chainage'][where][0], 'length', units, 5)}, {warning}."
    for end, name in ((0, "first"), (-1, "last")):
        if (
            model.ends[end] == "infinite"
            and (stress := _restrained(run, index, at, end)) > 1.02 * at["combined_stress"].max()
        ):
            yield (
                f"{name} restrained",
                (
                    f"the model is too short: beyond its {name} end friction holds the pipe fast, at "
                    f"{show(stress, 'stress', units)}, which is more than anywhere on the route. Lengthen "
                    "the route."
                ),
            )
        if _is_felt(run, index, end):
            remedy = "Lengthen the route"
            if model.ends[end] != "infinite":
                remedy = 'Unless the pipe really ends so, lengthen the route or make the end "infinite"'
            yield (
                name,
                f"the model is too short: the pipe is still strained at its {name} end ({model.ends[end]}). "
                f"{remedy}.",
            )


def _restrained(run: LineRun[Assessed], index: int, at: Columns, end: int) -> float:
    """The von Mises stress that heat and pressure give where the pipe cannot lengthen at all."""
    pipe = run.structure.model.pipes[end]
    held = fully_restrained(run.stations, index, pipe, end, at)
    stress = von_mises(held.beam_stresses[0], held.hoop_stress).item()
    return min(stress, pipe.material.yield_strength) if run.structure.law.yields else stress


def _is_felt(run: LineRun[Assessed], index: int, end: int) -> bool:
    """Whether what a stage does reaches a buried end."""
    model, at = run.structure.model, run.stages[index].columns
    stage, pipe, bed = model.stages[index], model.pipes[end], model.surroundings_in(index).rows[end]
    if not at["lateral_capacity"][end] or model.ends[end] == "tee":
        return False
    if model.ends[end] == "infinite" and (travels := passing(stage.ground)) and travels.cause.transient:
        # A wave goes on beyond it.
        return False

    def change(name: str) -> np.ndarray:
        return at[name] - (run.stages[index - 1].columns[name] if index else 0.0)

    moved = bool(stage.ground or stage.line_loads or stage.point_loads or stage.support_movements)
    moved |= stage.surroundings is not None
    bending = np.hypot(change("moment_lateral"), change("moment_vertical"))
    # A fixed end stops the pipe from bedding in under its weight. That is no sign of a short model.
    renewed = not index or bed[PLACED] != model.surroundings_in(index - 1).rows[end, PLACED]
    bedding = model.self_weight and renewed and model.ends[end] == "fixed"
    notable = bending.max() > 0.01 * pipe.material.yield_strength * pipe.section_modulus
    near = np.abs(at["chainage"] - at["chainage"][end]) <= 5 * pipe.outside_diameter
    if (
        notable
        and not bedding
        and bending[near].max() > _FELT_MOMENT * bending.max()
        and (moved or model.ends[end] != "free")
    ):
        return True
    if model.ends[end] == "free":
        return bool(stage.ground) and abs(change("relative_axial")[end]) > 0.5 * bed[AXIAL + 1]
    # Far from everything the pipe keeps its length, whatever the heat and pressure.
    stretch = np.abs(at["elongation"])
    least = 0.01 * pipe.material.yield_strength / pipe.material.young_modulus
    elastic = min(stretch.max(), 100 * least)
    return model.ends[end] == "fixed" and stretch[end] > max(_FELT_FORCE * elastic, least)


def _of_history(run: LineRun[Assessed], index: int, units: UnitSystem) -> Iterator[tuple[str, str]]:
    """About the ground that a span met, and the soil that was placed later."""
    structure, stations, at = run.structure, run.stations, run.stages[index].columns
    around, springs = structure.beddings[index]
    before = (structure.beddings[index - 1] if index else structure.laid_in).around

    def everywhere(of_ends: np.ndarray) -> np.ndarray:
        return stations.mean(of_ends.astype(float)) == 1

    def near(station: np.intp) -> str:
        return f"near {show(at['chainage'][station], 'length', units, 5)}"

    bare = everywhere((around[:, PLACED] == BARE) & (springs[: len(around), FLOOR] > 0))
    # Where a pipe leaves the ground, the gap under it starts from nothing.
    clear = -stations.mean(around[:, COVER]) > 1.1 * at["outside_diameter"]
    if (pressed := at["soil_vertical"] * (bare & clear)).max() > 0 and not run.stages[index].buckle.laying:
        warning = (
            f"{near(pressed.argmax())}, a span comes down on the ground, which is taken to have no friction "
            f"and a stiffness of {show(STIFFNESS, 'soil_modulus', units)}. Give it a zone with "
            'model = "surface".'
        )
        yield "touchdown", warning
    covered = everywhere((before[:, UPLIFT] == 0) & (around[:, UPLIFT] > 0))
    rise = run.stages[max(index - 1, 0)].columns["relative_vertical"] * covered
    if np.any(rise > _SHALLOWER * (np.maximum(at["cover"], 0.0) + at["outside_diameter"] / 2)):
        height = show(rise.max(), "small_length", units)
        warning = (
            f"{near(rise.argmax())}, the pipe is covered while it lies {height} above its route. It has that "
            "much less cover, and weaker springs. If the fill is heaped over it, give the stage more cover "
            "there."
        )
        yield "shallower", warning
