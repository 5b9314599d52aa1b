"""A case with branches, as one case for each line: its own tables, and what it takes over at its tee."""

import re
from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import dataclass, field, replace
from typing import Any

import numpy as np

from pipebed.case.base.fields import CaseTable, OnLine
from pipebed.case.route import ABOVE_AXIS, LEVELS, Point, Route, readings
from pipebed.case.soil import SoilZone
from pipebed.kinds.beam.case import Branch, Case
from pipebed.kinds.beam.cause_tables import Embankment
from pipebed.kinds.beam.check_tables import Checks
from pipebed.kinds.beam.code_tables import CodeZone
from pipebed.kinds.beam.layout import Layout
from pipebed.kinds.beam.line_labels import on_line
from pipebed.kinds.beam.stage import Stage
from pipebed.record.arrays import Array
from pipebed.record.checks import MAIN
from pipebed.record.errors import CaseError, InputProblem
from pipebed.soil.piecewise import Profile
from pipebed.units.parse import parse_unit

_GROUND, _WATER = LEVELS[:2], LEVELS[2:]
_HELD = ("pressure", "temperature_change", "surcharge")
_KEY = re.compile(r"(?<![\w.])(?:stage\[\d+\]\.)?(?:route\.|pipe\.|checks\.)?\w+(?:\[\d+\])?")


@dataclass
class Line:
    name: str | None  # None for the only line of a case
    key: str = ""  # of a branch, such as branch[2]
    table: Branch | None = None
    parent: "Line | None" = None
    at: float = 0.0  # the tee, along the parent's axis
    number: int = 0  # among the lines
    keys: dict[str, str] = field(default_factory=dict)  # from those of its own case to the user's
    warnings: list[str] = field(default_factory=list)
    layout: Layout = field(init=False)

    def as_typed(self, text: str) -> str:
        """With the keys of the user's case."""
        return _KEY.sub(lambda key: self.keys.get(key[0], key[0]), text) if self.keys else text

    @contextmanager
    def refusing(self) -> Iterator[None]:
        try:
            yield
        except CaseError as error:
            raise CaseError(*map(self._problem, error.problems)) from None

    def _problem(self, problem: InputProblem) -> InputProblem:
        cause = on_line(self.name, self.as_typed(problem.cause))
        return replace(problem, place=self.as_typed(problem.place), cause=cause)


def lines(case: Case) -> list[Line]:
    """Each after the line that it leaves."""
    main = Line(MAIN if case.branch else None)
    own = case
    if case.branch:
        stages = tuple(_own_stage(case, main, count) for count in range(len(case.stage)))
        checks = case.checks.model_copy(update=_own(case.checks, main, "checks."))
        own = case.model_copy(update=_own(case, main) | {"stage": stages, "checks": checks, "branch": None})
    with main.refusing():
        main.layout = Layout(own)
    found, waiting = {MAIN: main}, dict(enumerate(case.branch or (), 1))
    while waiting:
        count = next(count for count, table in waiting.items() if (table.line or MAIN) in found)
        table = waiting.pop(count)
        found[table.name] = _branch(case, table, f"branch[{count}]", found[table.line or MAIN])
        found[table.name].number = len(found) - 1
    layouts = {name: line.layout for name, line in found.items()}
    for name, layout in layouts.items():
        layout.name, layout.lines = name, layouts
    return list(found.values())


def _own(table: CaseTable, line: Line, within: str = "") -> dict[str, Any]:
    """Those of a table's lists whose entries lie on a line. An embankment loads every line."""
    lists = {}
    for key, entries in vars(table).items():
        if key == "branch" or not (entries and isinstance(entries, tuple) and isinstance(entries[0], OnLine)):
            continue
        own = [
            (count, one)
            for count, one in enumerate(entries, 1)
            if (one.line or MAIN) == line.name or isinstance(one, Embankment)
        ]
        line.keys |= {f"{within}{key}[{n}]": f"{within}{key}[{count}]" for n, (count, _) in enumerate(own, 1)}
        if key == "soil" and not within:  # a zone keeps its number as its label
            own = [(count, one.model_copy(update={"name": one.name or str(count)})) for count, one in own]
        if key == "joint":
            own = [
                (count, one.model_copy(update={"name": one.name or f"joint[{count}]"})) for count, one in own
            ]
        lists[key] = tuple(one for _, one in own)
    return lists


def _own_stage(case: Case, line: Line, index: int) -> Stage:
    stage, within = case.stage[index], f"stage[{index + 1}]."
    # A name that no support has is left to the main line to refuse.
    lies_on = {support.name: support.line or MAIN for support in case.support if support.name}
    moves = [
        pair
        for pair in enumerate(stage.support_movement, 1)
        if lies_on.get(pair[1].support, MAIN) == line.name
    ]
    for n, (count, _) in enumerate(moves, 1):
        line.keys[f"{within}support_movement[{n}]"] = f"{within}support_movement[{count}]"
    own = _own(stage, line, within) | {"support_movement": tuple(move for _, move in moves), "branch": None}
    return stage.model_copy(update=own)


def _branch(case: Case, table: Branch, key: str, parent: Line) -> Line:
    run = parent.layout
    known = len(run.problems)
    line = Line(table.name, key, table, parent, run.place(f"{key}.at", table.at))
    if len(run.problems) > known:
        cause = (
            f"The branch misses its line: {run.show(table.at)} lies off {parent.name!r}, whose chainage runs "
            f"from 0 to {run.show(run.length)}."
        )
        remedy = "Check it and its unit. A branch of a branch names that in `line`."
        raise CaseError(InputProblem(f"{key}.at", cause, remedy))
    line.keys = {
        "route.ends": f"{key}.end",
        "route.points": f"{key}.points",
        "pipe.section": f"{key}.pipe.section",
        **{f"route.{level}": f"{key}.{level}" for level in LEVELS if getattr(table, level) is not None},
    }
    pipe = table.pipe.within(case.pipe) if table.pipe else case.pipe.model_copy(update={"section": ()})
    line.keys |= {f"pipe.section[{n + 1}]": f"{key}.pipe.section[{n + 1}]" for n in range(len(pipe.section))}
    route = _route(case.route, line, pipe.build().coated_diameter)
    under = table.at if run.under is None else run.under
    soil = _own(case, line)["soil"]
    borrows, at_tee = not soil, _zones_at(run.case.soil, table.at)
    if at_tee and not any(map(_is_background, soil)):
        soil += (_borrowed(run.case.soil[at_tee[0]]),)
        line.keys[f"soil[{len(soil)}]"] = parent.as_typed(f"soil[{at_tee[0] + 1}]")
    if borrows and at_tee[1:]:
        line.warnings.append(
            f"The tee lies where two zones of soil meet, and the branch has that of {line.keys['soil[1]']}. "
            "Give it a [[soil]] of its own."
        )
    levels = _levels(case, line, [run.case.soil[index] for index in at_tee[:1]], under)
    stages: list[Stage] = []
    for index in range(len(case.stage)):
        stages.append(_stage(case, line, index, borrows))
        borrows = borrows and not any(zone.line == line.name for zone in case.stage[index].soil or ())
    own = {"pipe": pipe, "route": route.model_copy(update=levels), "soil": soil, "stage": tuple(stages)}
    own["checks"] = _checks(case, line)
    with line.refusing():
        line.layout = Layout(case.model_copy(update=_own(case, line) | own | {"branch": None}))
    line.layout.join(run, under)
    return line


def _route(main: Route, line: Line, diameter: float) -> Route:
    assert line.table and line.parent
    table, axis = line.table, line.parent.layout.axis
    unit, levels = table.unit or main.unit, table.levels or main.levels
    size, tee = parse_unit(unit, "length").size, axis.origin + axis.position(np.array([line.at]))[0]
    above_axis = np.array([0.0, 0.0, ABOVE_AXIS[levels] * diameter])
    places = size * np.array([(point.x, point.y, point.z) for point in table.points]) - above_axis
    skipped = _starts_at_tee(line, places[0], tee)
    if len(places) == skipped or np.abs(places).max() > 1e9:
        remedy = "Give the points onward from the tee, in the coordinates of the route."
        raise CaseError(InputProblem(f"{line.key}.points", "These points lead nowhere from the tee.", remedy))
    x, y, z = ((tee + above_axis) / size).tolist()
    points = (Point(x=x, y=y, z=z), *table.points[skipped:])
    line.keys |= {
        f"route.points[{n + 1}]": f"{line.key}.points[{max(n + skipped, 1)}]" for n in range(len(points))
    }
    upright = np.abs(places[skipped:, :2] - tee[:2]).max() < 0.05  # it then has no length in plan
    chainage = table.chainage or ("axis" if upright else main.chainage)
    _require_placed(table, line.key, skipped, chainage)
    measured = any(point.bend == "elastic" and not point.radius for point in points)
    return main.model_copy(
        update={"unit": unit, "levels": levels, "points": points, "ends": ("tee", table.end)}
        | {"chainage": chainage, "smoothing": None, "made_bends": None}
        | {"gauge_length": main.gauge_length if measured else None}
    )


def _require_placed(table: Branch, place: str, starts_at_tee: bool, chainage: str) -> None:
    """Levels in the file of the branch's points were given their chainages before the tee was known."""
    for key in (key for key in LEVELS if getattr(getattr(table, key), "by_point", False)):
        if not starts_at_tee:
            cause = "These values are placed by the points of their file, which does not start at the tee."
            raise CaseError(InputProblem(f"{place}.{key}", cause, "Add the tee as the file's first point."))
        if chainage == "plan" and not table.chainage:
            cause = "These values are placed along the branch's axis, but [route] measures chainage in plan."
            raise CaseError(
                InputProblem(f"{place}.{key}", cause, 'Give chainage = "plan" in the branch too.')
            )


def _starts_at_tee(line: Line, first: Array, tee: Array) -> bool:
    """A first point within the run stands for the tee."""
    assert line.parent
    run = line.parent.layout
    radius = run.pipe_at(line.at).outside_diameter / 2
    if np.linalg.norm(first - tee) <= radius:
        return True
    if (along := run.holds(first)) is not None:
        there, given = (run.show(float(at)) for at in run.as_given(np.array([along, line.at])))
        cause = (
            f"The branch misses its tee: this point lies on {line.parent.name!r} at {there}, and `at` is "
            f"{given}."
        )
        remedy = "Make `at` the chainage of the tee, and give the points onward from there."
        raise CaseError(InputProblem(f"{line.key}.points[1]", cause, remedy))
    return False


def _checks(case: Case, line: Line) -> Checks:
    """A branch is of the class and the location of its tee, as far as its own zones do not say."""
    assert line.table and line.parent
    own = _own(case.checks, line, "checks.").get("zone") or ()
    zones = _from_the_tee(own, line.parent.layout.case.checks, line.table.at)
    return case.checks.model_copy(update={"zone": zones})


def _from_the_tee(own: tuple[CodeZone, ...], run: Checks, at: float) -> tuple[CodeZone, ...]:
    """Where two zones of the run meet at the tee, the higher class holds."""
    places = []
    for side in (max(at - 1e-6, 0.0), at + 1e-6):
        there = [one for one in run.zone or () if (one.start or 0.0) <= side <= (one.end or np.inf)]
        pairs = (
            pair for one in sorted(there, key=_is_background, reverse=True) for pair in one.given.items()
        )
        places.append({key: value for key, value in pairs if key != "restrained"})
    place = max(places, key=lambda one: (one.get("location_class", run.location_class or 1), len(one)))
    if place and not any(map(_is_background, own)):
        return (*own, CodeZone(**place))
    return tuple(one.model_copy(update=place | one.given) if _is_background(one) else one for one in own)


def _is_background(zone: SoilZone | CodeZone) -> bool:
    return zone.start is None and zone.end is None


def _zones_at(zones: tuple[SoilZone, ...], at: float) -> list[int]:
    """The indices of those just beyond and just before that chainage."""
    found = []
    for side in (at + 1e-3, max(at - 1e-3, 0.0)):
        holding = [n for n, one in enumerate(zones) if (one.start or 0.0) <= side <= (one.end or np.inf)]
        found += sorted(holding, key=lambda n: _is_background(zones[n]))[:1]
    return list(dict.fromkeys(found))


def _borrowed(zone: SoilZone) -> SoilZone:
    """For a whole branch. Only the zones that were given for a branch have a `line`."""
    return zone.model_copy(update=dict.fromkeys(("line", "start", "end", *LEVELS)))


def _at(given: Any, chainage: float, place: str, line: Line) -> Any:
    """The value of a profile at a tee."""
    if not isinstance(given, tuple):
        return given
    there = np.full(2, chainage)
    before, after = Profile(*readings(given)).at(there, there + np.array([-1e-6, 1e-6])).tolist()
    if not np.isclose(before, after):
        remedy = "Move the step to one side of the tee, or give the branch its own value."
        raise CaseError(InputProblem(place, f"This steps just at the tee of {line.name!r}.", remedy))
    return before


def _pair(table: object, keys: tuple[str, ...]) -> dict[str, Any]:
    """Of the ground or of the water; empty if the table gives neither way."""
    given = {key: getattr(table, key, None) for key in keys}
    return given if any(value is not None for value in given.values()) else {}


def _levels(case: Case, line: Line, zones: list[SoilZone], under: float) -> dict[str, Any]:
    """Its own; else those of the run at the tee."""
    assert line.table and line.parent
    levels = dict.fromkeys(LEVELS)
    of_layers: tuple[Any, Any] = (None, None)
    if case.ground:
        of_layers = float(np.interp(under, *case.ground.build().tops[0])), case.ground.water_level
    for keys, level in zip((_GROUND, _WATER), of_layers, strict=True):
        of_run = next(filter(None, (_pair(one, keys) for one in (*zones, line.parent.layout.case.route))), {})
        levels |= (
            _pair(line.table, keys)
            or {key: _at(value, line.table.at, f"route.{key}", line) for key, value in of_run.items()}
            or {keys[1]: _at(level, under, "ground", line)}
        )
    return levels


def _stage(case: Case, line: Line, index: int, borrows: bool) -> Stage:
    """`borrows` says that the branch has had no soil of its own so far."""
    assert line.table and line.parent
    table, stage, within = line.table, _own_stage(case, line, index), f"stage[{index + 1}]."
    run = line.parent.layout.case.stage[index]
    count, own = next(
        (pair for pair in enumerate(case.stage[index].branch or (), 1) if pair[1].line == line.name),
        (0, None),
    )

    def of_run(keys: tuple[str, ...]) -> dict[str, Any]:
        return {key: _at(getattr(run, key), table.at, within + key, line) for key in keys}

    values: dict[str, Any] = {}
    for keys in (*((key,) for key in _HELD), _GROUND, _WATER):
        given = _pair(own, keys)
        line.keys |= {within + key: f"{within}branch[{count}].{key}" for key in given}
        values |= given or of_run(keys)
    left = []
    if _pair(table, _GROUND) and not _pair(own, _GROUND) and _pair(run, _GROUND):
        values |= dict.fromkeys(_GROUND)
        left.append("ground level")
    zones = stage.soil or ()
    if not any(map(_is_background, zones)) and (at_tee := _zones_at(run.soil or (), table.at)):
        zone = (run.soil or ())[at_tee[0]]
        if borrows and _is_background(zone):
            levels = {key: _at(getattr(zone, key), table.at, f"{within}soil", line) for key in LEVELS}
            levels |= dict.fromkeys(_GROUND if _pair(table, _GROUND) else ())
            values["soil"] = (*zones, zone.model_copy(update=levels | {"line": None}))
            typed = line.parent.as_typed(f"{within}soil[{at_tee[0] + 1}]")
            line.keys[f"{within}soil[{len(zones) + 1}]"] = typed
        elif not _zones_at(zones, 0.0):
            left.append("soil")
    line.warnings += [
        f"Stage {stage.name!r} changes the {what} of the run at the tee, and the branch keeps its own. If "
        f"that changes too, give it in [[stage.{'soil' if what == 'soil' else 'branch'}]] with its `line`."
        for what in left
    ]
    return stage.model_copy(update=values)
