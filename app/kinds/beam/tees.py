"""Joins the lines of a case at their tees, and says what is doubtful there."""

from collections.abc import Iterator, Sequence
from dataclasses import replace
from itertools import combinations

import numpy as np

from pipebed.fem.fittings import MitredStretch, Valve
from pipebed.fem.model import Branch, Model, TeeLeg
from pipebed.kinds.beam.lines import Line
from pipebed.record.arrays import Array
from pipebed.record.errors import CaseError, InputProblem
from pipebed.record.tables import Table
from pipebed.record.values import Measure
from pipebed.sections.tee import THINNEST, Tee
from pipebed.soil.movement import total
from pipebed.soil.piecewise import Profile
from pipebed.soil.spring_law import FLOOR, LATERAL

_SHALLOWEST, _SLANTED = np.radians(15.0), np.radians(45.0) - 1e-3  # between a branch and its run
_TOUCHING = 1e-3
_TORN = 0.1  # of the ground's movement at a tee: a greater difference between run and branch gets a warning
_SHUT = 0.02  # of the pressure: more than a tee loses to the flow
_FAR = 1000.0  # a longer first leg suggests points in other coordinates
_PIECES = {Valve: "a valve", MitredStretch: "a mitre"}
_NOTE = (
    "h = c (t + t_p/2)^2.5/(t^1.5 r), with the run's t and r; c is 3.1 for a welding tee, 4.4 with a thick "
    "crotch, 3.3 for a weld-on fitting and 1 for a fabricated tee. i_o = 0.9/h^⅔, and i_i = ¾ i_o + ¼, or "
    "i_o for a weld-on fitting. A reduced branch has them times t_b/min(t, i_i t_b). ASME B31.3 Appendix "
    "D; i_i of fabricated tees and weld-on fittings, and the reduced branch, from memory. A tee of type "
    "welding b31j has the factors of ASME B31J instead, as seen in one program."
)


class Junction:
    """A branch at its tee."""

    def __init__(self, line: Line) -> None:
        assert line.table and line.parent
        self.line, self.table, self.parent = line, line.table, line.parent
        self.run, self.own = run, own = line.parent.layout, line.layout
        sides = np.array([line.at - _TOUCHING, line.at + _TOUCHING])
        tees = [
            Tee(
                self.table.tee or "fabricated",
                run.pipe_at(at),
                own.pipe_at(0.0),
                float(self.table.pad or 0.0),
            )
            for at in sides
        ]
        self.tee = max(tees, key=lambda tee: tee.out_of_plane)  # where the run changes, the weaker side
        self.way, ahead = own.axis.direction(np.zeros(1))[0], run.axis.direction(sides)
        goes_on = [end == "infinite" for end in run.case.route.ends]
        there = [sides[0] > 0 or goes_on[0], sides[1] < run.axis.length or goes_on[1]]
        self.angle = min(_between(self.way, leg) for leg in (ahead * [[-1], [1]])[there])
        self.along = max(ahead, key=lambda leg: float(np.linalg.norm(np.cross(leg, self.way))))

    def problems(self) -> Iterator[InputProblem]:
        line, run, axis = self.line, self.run, self.run.axis
        if self.angle < _SHALLOWEST:
            cause = f"The branch leaves at {np.degrees(self.angle):.0f}° to its line, and so runs inside it."
            yield InputProblem(
                f"{line.key}.points[1]", cause, "Check `at` and the first point: 15° is the least."
            )
        if self.parent.parent and line.at < _TOUCHING:
            cause = f"This is the tee of {self.parent.name!r} itself."
            yield InputProblem(f"{line.key}.at", cause, f"Put both branches on {self.parent.parent.name!r}.")
        for piece in axis.made_bends.tolist():
            start, end = axis.start[piece : piece + 2]
            if start + _TOUCHING < line.at < end - _TOUCHING:
                first, last = map(run.show, run.as_given(np.array([start, end])).tolist())
                cause = f"The tee overlaps the bend from {first} to {last}."
                yield InputProblem(f"{line.key}.at", cause, "Move it on to straight pipe.")

    def overlaps(self, run: Model, own: Model) -> Iterator[InputProblem]:
        """The tee takes up the branch's width of the run, and half the run's width of the branch."""
        sizes = (self.tee.branch.outside_diameter / 2, self.tee.run.outside_diameter / 2)
        for line, model, at, half in zip(
            (self.parent, self.line), (run, own), (self.line.at, 0.0), sizes, strict=True
        ):
            pieces = [(_PIECES.get(type(one), "a joint"), one.start, one.end) for one in model.fittings]
            pieces += [("an eccentric reducer", step.start, step.end) for step in model.axis.steps]
            for what, start, end in pieces:
                if start < at + half - _TOUCHING and end > at - half + _TOUCHING:
                    first, last = map(self.run.show, line.layout.as_given(np.array([start, end])).tolist())
                    cause = f"The tee overlaps {what} on {line.name!r}, from {first} to {last}."
                    remedy = f"Keep that {self.run.show(half, 'small_length')} clear of the tee's middle."
                    yield InputProblem(f"{self.line.key}.at", cause, remedy)

    def warnings(self, run: Model, own: Model, others: Sequence[Line], moved: Array) -> Iterator[str]:
        """`moved` is the movement of the run's ground in each stage, on both sides of the tee."""
        tee, show, key = self.tee, self.run.show, self.line.key
        if not self.table.tee:
            yield (
                "The type of the tee is not given. It is taken as fabricated, without reinforcement, which "
                'has the highest stress factors. Give the branch its `tee`, such as "welding".'
            )
        outside = {
            f"D/t of the run is over {THINNEST:g}": tee.run.outside_diameter > THINNEST * tee.run.wall,
            "the branch is wider than the run": tee.branch.outside_diameter
            > 1.001 * tee.run.outside_diameter,
            "the branch leaves at under 45°": self.angle < _SLANTED,
        }
        for why in filter(outside.get, outside):
            yield f"The tee's stress factors are outside their range: {why}. Check it with a shell model."
        corners = self.own.case.route.corners()[0]
        if (leg := float(np.linalg.norm(corners[1] - corners[0]))) > max(_FAR, 2 * run.axis.length):
            yield (
                f"Its first point lies {show(leg)} from the tee. Check that {key}.points are in the "
                "route's coordinates."
            )
        rise, cover = float(corners[:, 2].max() - corners[0, 2]), self.own.case.route.cover
        zoned = any(zone.line for zone in self.own.case.soil)
        if self.table.cover is None and isinstance(cover, float) and rise > cover > 0 and not zoned:
            yield (
                f"It rises {show(rise)} above its tee and keeps the cover of the run, so it is buried all "
                "along. If it leaves the ground, give it a ground_level."
            )
        for other in self._ends_on(others):
            yield (
                f"It ends on {other.name!r}, but is not joined to it: a loop cannot be modelled. Its end is "
                f'"{self.table.end}".'
            )
        lies = any(one.rows[:, [LATERAL, FLOOR]].any() for one in own.all_surroundings)
        if lies or own.ends[1] == "fixed" or any(one.follows_ground for one in own.supports):
            yield from self._torn(own, moved)
        yield from self._shut_off(run, own)

    def _ends_on(self, others: Sequence[Line]) -> Iterator[Line]:
        axis = self.own.axis
        end = axis.origin + axis.position(np.array([axis.length]))[0]
        for other in others:
            if (
                other is not self.line
                and other.parent is not self.line
                and other.layout.holds(end) is not None
            ):
                yield other

    def _shut_off(self, run: Model, own: Model) -> Iterator[str]:
        for index, stage in enumerate(run.stages):
            of_run, of_branch = _value(run.pressure(index), self.line.at), _value(own.pressure(index), 0.0)
            if abs(of_run - of_branch) > _SHUT * max(abs(of_run), abs(of_branch)):
                yield (
                    f"In stage {stage.name!r} its pressure at the tee is "
                    f"{self.run.show(of_branch, 'pressure')}, and that of the run "
                    f"{self.run.show(of_run, 'pressure')}, as if the tee itself were shut. Give the branch "
                    "the run's pressure up to its closed valve, as readings with a step there."
                )
                return

    def _torn(self, own: Model, moved: Array) -> Iterator[str]:
        for one, of_run in zip(own.stages, moved, strict=True):
            of_branch = total(one.ground, np.zeros(1), np.full(1, 1e-6))
            apart = float(np.linalg.norm(of_run - of_branch, axis=1).min())
            if apart > max(_TOUCHING, _TORN * float(np.linalg.norm(of_run, axis=1).max())):
                yield (
                    f"In stage {one.name!r} its ground and that of the run move "
                    f"{self.run.show(apart, 'small_length')} apart at the tee. A shape of movement acts on "
                    "its own line only: if both move, give one for each `line`."
                )


def tee_warnings(
    tees: Sequence[Junction], model: Model, lines: Sequence[Line]
) -> Iterator[tuple[str | None, str]]:
    """Each with the name of its branch."""
    branches, models = model.branches, model.lines
    moved: dict[int, Array] = {}
    # A long run has many movements, so they are summed for all its tees at once.
    for parent in {branch.parent for branch in branches}:
        own = [index for index, branch in enumerate(branches) if branch.parent == parent]
        at = np.repeat([branches[index].at for index in own], 2)
        sides = at + np.tile((-1e-6, 1e-6), len(own))
        rising, stages = np.argsort(sides), models[parent].stages
        sums = np.empty((len(stages), len(at), 3))
        sums[:, rising] = [total(stage.ground, at[rising], sides[rising]) for stage in stages]
        moved |= dict(zip(own, np.split(sums, len(own), axis=1), strict=True))
    for index, (tee, branch) in enumerate(zip(tees, branches, strict=True)):
        for warning in tee.warnings(models[branch.parent], branch.model, lines, moved[index]):
            yield tee.line.name, warning


def _value(given: float | Profile, at: float) -> float:
    return float(given.at(np.array([at]), np.array([at + 1e-6]))[0]) if isinstance(given, Profile) else given


def _between(one: Array, other: Array) -> float:
    return float(np.arccos(np.clip(one @ other, -1.0, 1.0)))


def junctions(lines: Sequence[Line]) -> list[Junction]:
    found = [Junction(line) for line in lines[1:]]
    problems = [problem for one in found for problem in one.problems()]
    for one, other in combinations(found, 2):
        room = (one.tee.branch.outside_diameter + other.tee.branch.outside_diameter) / 2
        if one.parent is other.parent and abs(one.line.at - other.line.at) < room:  # noqa: SIM102
            if _between(one.way, other.way) < _SLANTED:
                cause = f"The branch overlaps {one.line.name!r}, which leaves there in the same direction."
                problems.append(InputProblem(f"{other.line.key}.at", cause, "Move them apart."))
    if problems:
        raise CaseError(*problems)
    return found


def joined(lines: Sequence[Line], models: Sequence[Model], tees: Sequence[Junction]) -> Model:
    """The model of the main line, with those of all the others as its branches."""
    legs: dict[str | None, list[TeeLeg]] = {line.name: [] for line in lines}
    for one in tees:
        legs[one.parent.name].append(
            TeeLeg(one.line.at, tuple(one.way.tolist()), *one.tee.on_run, one.tee.in_torsion[0])
        )
        legs[one.line.name].append(
            TeeLeg(0.0, tuple(one.along.tolist()), *one.tee.on_branch, one.tee.in_torsion[1])
        )
    summit = max(one.axis.origin[2] + one.axis.position(one.axis.samples(0.02))[:, 2].max() for one in models)
    main, *others = (
        replace(model, name=line.name, tees=tuple(legs[line.name]), summit=float(summit))
        for line, model in zip(lines, models, strict=True)
    )
    names = list(legs)
    branches = (
        Branch(model, names.index(one.parent.name), one.line.at)
        for model, one in zip(others, tees, strict=True)
    )
    whole = replace(main, branches=tuple(branches))
    pairs = zip(tees, whole.branches, strict=True)
    if problems := [
        one for tee, branch in pairs for one in tee.overlaps(models[branch.parent], branch.model)
    ]:
        raise CaseError(*problems)
    return whole


def tee_table(tees: Sequence[Junction]) -> Table:
    heads: dict[str, Measure] = {"branch": "number", "leaves": "number", "at": "length", "angle": "angle"}
    heads |= dict.fromkeys(("tee", "h", "run i_i", "run i_o", "branch i_i", "branch i_o"), "number")
    rows = [
        (
            *(one.line.name, one.parent.name, one.line.at, one.angle, one.tee.type.replace("_", " ")),
            *(one.tee.characteristic, *one.tee.on_run, *one.tee.on_branch),
        )
        for one in tees
    ]
    flexible = [
        " At {!r} the joint is rigid, where B31J has k = {} for the run and {} for the branch, in plane, out "
        "of plane and in torsion.".format(
            one.line.name, *(", ".join(f"{k:.2f}" for k in leg) for leg in one.tee.flexibility)
        )
        for one in tees
        if one.tee.type == "welding_b31j"
    ]
    return Table.of_rows("tees", "Tees", heads, rows, _NOTE + "".join(flexible))
