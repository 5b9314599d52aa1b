"""How much of a stage's ground movement the pipe can take, for each limit state."""

from collections.abc import Iterator
from dataclasses import replace
from functools import lru_cache
from typing import NamedTuple

import numpy as np

from pipebed.case.base.fields import BaseCase
from pipebed.case.base.quantities import Quantity
from pipebed.case.estimates import estimates, said_to_be
from pipebed.case.provenance import with_provenance
from pipebed.fem.analysis import solve
from pipebed.fem.combinations import Combination
from pipebed.fem.limit_search import Limit, Search, regardless
from pipebed.fem.mesh import first_mesh
from pipebed.fem.model import Model
from pipebed.fem.whole_search import WholeSearch, is_proportional, resized
from pipebed.kinds.beam.basis import with_basis
from pipebed.kinds.beam.build import Built, settings
from pipebed.kinds.beam.case import Case
from pipebed.kinds.beam.cause_tables import CauseTable, Embankment, Terms
from pipebed.kinds.beam.combinations import combinations
from pipebed.kinds.beam.site import site
from pipebed.kinds.beam.study import judge, within_size
from pipebed.record.checks import Check, verify, worst
from pipebed.record.errors import CaseError, InputProblem, nearest
from pipebed.record.progress import Progress, silent
from pipebed.record.tables import Chart, Column, Series, Table
from pipebed.record.values import Value
from pipebed.record.worksheet import Worksheet
from pipebed.results import Results
from pipebed.soil.movement import Movement, passing, total
from pipebed.units.measures import UnitSystem, show

_REACH = 5.0  # diameters: how far the ground is moved, unless the case moves it half as far already
_CONTENDS = 1.1  # a rough limit further than this beyond the least is not found again
_DRAWN = 2.0  # the plot ends at this utilisation
_IN_ONE_RUN = (
    "after that stage's other loads. Later stages and blowdowns count where they bring a limit ahead of all "
    "others; the plot leaves them out."
)
_IN_WHOLE_RUNS = "and the whole history is run for each size that is tried."


class _Found(NamedTuple):
    limit: Limit
    search: Search

    @property
    def combination(self) -> str | None:
        return self.limit.combination or self.search.combination.name


def capacity(
    case: BaseCase, stage: str | None = None, up_to: object = None, progress: Progress | None = None
) -> Results:
    """Scale the ground movement of one stage (the last that has any) until each limit state is reached.

    `up_to` is the greatest movement to try, such as "2 m". A cause is scaled in its own terms, and `up_to` is
    then such as a volume loss of "5 %". The verdict is that on the case's own movement.
    """
    if not isinstance(case, Case):
        raise CaseError(
            InputProblem("kind", "Capacity is found for a beam case.", "Use `pipebed run` for this kind.")
        )
    runs = {name: _capacity(one, stage, up_to, progress or silent) for name, one in estimates(case).items()}
    name = min(runs, key=lambda name: (not runs[name].stop, runs[name].values["share_of_given_movement"]))
    if len(runs) == 1:
        return with_provenance(said_to_be(name, runs[name]), case)
    said = f"The weak and the strong soil were tried. All is of the {name}, which reaches a limit first."
    # A mesh that did not converge may have hidden a limit of the other.
    doubts = [
        one for other in runs.keys() - {name} for one in runs[other].checks if one.id.startswith("analysis.")
    ]
    checks = tuple(worst((*runs[name].checks, *doubts)))
    return with_provenance(replace(runs[name], checks=checks, basis=(*runs[name].basis, said)), case)


class _Scaling:
    """A case, with the ground movement of one stage at any multiple of the given one."""

    def __init__(self, case: Case, index: int) -> None:
        self.case, self.index, self.options = case, index, settings(case)
        self.runs, self.built = combinations(case)
        self.ground = _ground(self.built.model, index)
        # Otherwise, as under an embankment, the model is built anew for each size.
        self.is_linear = all(map(is_proportional, self.ground))
        with within_size(self.options):
            self._meshes = [
                first_mesh(line, most=self.options.max_elements) for line in self.built.model.lines
            ]
        self._rebuilt = lru_cache(maxsize=8)(lambda factor: combinations(_with_fill(case, index, factor)))

    def _at_size(self, factor: float) -> tuple[list[Combination], Built]:
        return (self.runs, self.built) if self.is_linear else self._rebuilt(factor)

    def moved(self, factor: float) -> float:
        """The greatest movement of the ground along any line."""
        lines = zip(self._at_size(factor)[1].model.lines, self._meshes, strict=True)
        moves = (total(resized(line.stages[self.index].ground, factor), at, at) for line, at in lines)
        return max(float(np.linalg.norm(one, axis=1).max()) for one in moves)

    def search(self, most: float, report: Progress) -> tuple[list[Search], list[_Found]]:
        """The search of each run up to the factor `most`, and the limits in the order of their factors."""
        real = [one for one in self.runs if one.is_real]
        others = [one for one in self.runs if not one.is_real]
        # The loads alone follow the movement only where that leaves the pipe hanging over a floor.
        following = real + [one for one in others if self._follows(one)]
        searches: list[Search] = []
        with within_size(self.options):
            for combination in following:
                report("Capacity: the whole range", len(searches) / len(following))
                searches.append(self._search(combination, most))
            unmoved = (one for one in others if not self._follows(one))
            passed = [limit for one in unmoved for limit in regardless(one, self.options)]
            return searches, _least(searches, passed, most, report)

    def _follows(self, combination: Combination) -> bool:
        return bool(_ground(combination.model, self.index)) or not self.is_linear

    def _search(self, combination: Combination, most: float) -> Search:
        def model(factor: float) -> Model:
            return next(one.model for one in self._at_size(factor)[0] if one.state == combination.state)

        if self.is_linear and not passing(self.ground):
            return Search(combination, self.index, self.options, most)
        return WholeSearch(combination, self.index, self.options, most, model)

    def results_at(self, search: Search, factor: float, report: Progress) -> Results:
        combination = search.combination
        with within_size(self.options):
            solved = solve(search.model_at(factor), self.options, combination.criteria.assess, report)
        return judge(solved, combination, self.options, self.case.units)


def _capacity(case: Case, stage: str | None, up_to: object, report: Progress) -> Results:
    index = _stage_index(case, stage)
    scaling, name = _Scaling(case, index), case.stage[index].name
    terms, given = _terms(case, index, movement := scaling.moved(1.0))
    if not given or not movement:
        raise CaseError(
            InputProblem(f"stage[{index + 1}].ground", "This moves nothing.", "Give a movement to scale.")
        )
    furthest = _furthest(up_to, given, terms)
    searches, ranked = scaling.search(furthest / given, report)
    first, built = ranked[0], scaling.built
    reached = [one for one in ranked if np.isfinite(one.limit.factor)]
    factor = min(first.limit.factor, furthest / given)
    at_limit = scaling.results_at(
        first.search if first.search.combination.is_real else searches[0], factor, report
    )

    checks = [_check(one, one.limit.factor * given, given, name, terms) for one in reached]
    if not reached:
        passes = _check(first, furthest, given, name, terms)
        checks = [replace(passes, id="capacity", title="No limit state is reached", clause="")]
    warnings = [warning for one in searches for warning in one.warnings]
    warnings += _beyond_its_range(factor * given, terms, case.units)
    greatest = show(factor * given, terms.measure, case.units)
    results = replace(
        at_limit,
        site=site(built),
        about_stations=f"Stations, plots and pictures are those at a {terms.short} of {greatest}.",
        derived=(*_conclusion(scaling, reached, factor, given, terms), *built.values),
        tables=(_table(ranked, given, furthest, terms, case.units), *built.tables),
        charts=(
            _chart(first.search, [one.limit for one in reached], given, terms),
            *at_limit.charts,
            *built.charts,
        ),
        warnings=tuple(dict.fromkeys((*built.warnings, *warnings, *at_limit.warnings))),
        assumptions=(
            f"The {terms.words} of stage {name!r} is scaled as a whole, "
            + (_IN_WHOLE_RUNS if isinstance(first.search, WholeSearch) else _IN_ONE_RUN),
            *at_limit.assumptions,
        ),
        # A stop within the movement is one of the limits. One before it leaves nothing to find.
        stop=at_limit.stop if first.limit.factor == 0 or first.limit.id == "stop.not_converged" else None,
    )
    # The basis reads the checks at the stations. Only then does the list of limits replace them.
    of_analysis = (check for check in at_limit.checks if check.id.startswith("analysis."))
    return replace(with_basis(results, case, built.model), checks=(*checks, *of_analysis))


def _conclusion(
    scaling: _Scaling, reached: list[_Found], factor: float, given: float, terms: Terms
) -> list[Value]:
    sheet, at_least, is_cause = Worksheet(), "" if reached else "_at_least", terms.key != "movement"
    sheet.heading("Conclusion")
    sheet.show(
        f"greatest_{terms.key}{at_least}", factor * given, terms.measure, formula=terms.words * is_cause
    )
    if is_cause:
        sheet.show(f"greatest_movement{at_least}", scaling.moved(factor), "small_length")
    sheet.show("share_of_given_movement", factor, "ratio")
    sheet.show("first_limit", reached[0].limit.title if reached else "none reached")
    sheet.heading("Capacity")
    for one in reached:
        sheet.show(one.limit.id, one.limit.factor * given, terms.measure, formula=one.limit.title)
    return sheet.values


def _beyond_its_range(greatest: float, terms: Terms, units: UnitSystem) -> Iterator[str]:
    if greatest > terms.trusted:
        yield (
            f"A {terms.words} above {show(terms.trusted, terms.measure, units)} is outside the range of the "
            "ground's formulas. Do not rely on more than that."
        )


def _ground(model: Model, stage: int) -> list[Movement]:
    return [movement for line in model.lines for movement in line.stages[stage].ground]


def _least(searches: list[Search], passed: list[Limit], furthest: float, report: Progress) -> list[_Found]:
    """Each limit in the combination that reaches it first, in order. `passed` are exceeded regardless."""
    found: dict[str, _Found] = {}

    def offer(limit: Limit, search: Search) -> None:
        if limit.id not in found or limit.factor < found[limit.id].limit.factor:
            found[limit.id] = _Found(limit, search)

    for limit in passed:
        offer(limit, searches[0])
    rough = [(limit, search) for search in searches for limit in search.curves.limits.values()]
    for count, (limit, search) in enumerate(sorted(rough, key=lambda pair: pair[0].factor)):
        report("Capacity: each limit", count / len(rough))
        if limit.id not in found or limit.factor < _CONTENDS * found[limit.id].limit.factor:
            offer(search.sharpened(limit), search)
    for count, search in enumerate(searches):
        report("Capacity: later stages", count / len(searches))
        for limit in search.afterwards(min(furthest, *(one.limit.factor for one in found.values()))):
            offer(limit, search)
    return sorted(found.values(), key=lambda one: one.limit.factor)


def _stage_index(case: Case, name: str | None) -> int:
    moving = {stage.name: index for index, stage in enumerate(case.stage) if stage.ground}
    if not moving:
        raise CaseError(
            InputProblem("stage", "No stage moves the ground.", "Add a [[stage.ground]] to scale.")
        )
    if name is not None and name not in moving:
        meant = nearest(name, moving)
        remedy = f"Did you mean {meant!r}?" if meant else f"Choose from {', '.join(map(repr, moving))}."
        raise CaseError(InputProblem("stage", f"No stage called {name!r} moves the ground.", remedy))
    return max(moving.values()) if name is None else moving[name]


def _with_fill(case: Case, index: int, factor: float) -> Case:
    """The pressure of the stage's embankments, so many times as great."""
    stages = list(case.stage)
    ground = tuple(
        one.model_copy(update={"pressure": factor * one.pressure}) if isinstance(one, Embankment) else one
        for one in stages[index].ground
    )
    stages[index] = stages[index].model_copy(update={"ground": ground})
    return case.model_copy(update={"stage": tuple(stages)})


def _terms(case: Case, index: int, movement: float) -> tuple[Terms, float]:
    """Those of the stage's cause, with the greatest given, if it has only one kind; else the movement."""
    tables = case.stage[index].ground
    if isinstance(first := tables[0], CauseTable) and all(type(one) is type(first) for one in tables):
        return first.terms, max(float(getattr(one, first.terms.key)) for one in tables)
    return Terms("movement", "ground movement", "small_length", _REACH * case.pipe.outside_diameter), movement


def _furthest(up_to: object, given: float, terms: Terms) -> float:
    if up_to is None:
        return max(2 * given, terms.furthest)
    try:
        # The case's own movement is always tried, or there could be no verdict on it.
        return max(float(Quantity(terms.measure, "positive").read(up_to)), given)
    except ValueError as error:
        raise CaseError(
            InputProblem("up_to", str(error), f"It is the greatest {terms.words} to try.")
        ) from None


def _check(found: _Found, movement: float, given: float, stage: str, terms: Terms) -> Check:
    limit = found.limit
    check = verify(
        limit.id,
        limit.title,
        clause=limit.clause,
        formula=f"given {terms.words} ≤ the {terms.short} at which this limit is reached",
        demand=given,
        limit=movement,
        measure=terms.measure,
        note="" if movement else "This limit is passed before the ground moves.",
    )
    check = replace(check, stage=limit.stage or stage, combination=found.combination)
    return replace(check, chainage=limit.chainage, line=limit.line)


def _table(ranked: list[_Found], given: float, furthest: float, terms: Terms, units: UnitSystem) -> Table:
    factors = [one.limit.factor if np.isfinite(one.limit.factor) else None for one in ranked]
    columns = [
        Column("limit state", "number", tuple(one.limit.title for one in ranked)),
        Column("clause", "number", tuple(one.limit.clause for one in ranked)),
        Column(
            terms.short,
            terms.measure,
            tuple(None if f is None else f * given for f in factors),
        ),
        Column("of the given", "ratio", tuple(factors)),
        Column("at", "length", tuple(one.limit.chainage for one in ranked)),
    ]
    if any(one.limit.line for one in ranked):
        columns.append(Column("line", "number", tuple(one.limit.line for one in ranked)))
    if any(one.combination for one in ranked):
        names = (None if f is None else one.combination for one, f in zip(ranked, factors, strict=True))
        columns.append(Column("combination", "number", tuple(names)))
    reach = show(furthest, terms.measure, units)
    note = f"An empty row is not reached within {reach}, or before the analysis stops."
    return Table("capacity", f"{terms.words.capitalize()} at each limit state", tuple(columns), note)


def _chart(search: Search, reached: list[Limit], given: float, terms: Terms) -> Chart:
    curves = search.curves
    last = max([1.0, *(limit.factor for limit in reached)]) * 1.15 if reached else np.inf
    series = []
    for check, used in curves.used.items():
        if np.ptp(used) > 0.02 and used.max() > 0.1:
            # A curve ends where it leaves the plot.
            count = (
                min(np.argmax(np.append(used, np.inf) > _DRAWN), np.searchsorted(curves.factors, last)) + 1
            )
            x, y = given * curves.factors[:count], used[:count].copy()
            if len(y) > 1 and y[-1] > _DRAWN:
                x[-1], y[-1] = np.interp(_DRAWN, y[-2:], x[-2:]), _DRAWN
            series.append(Series(search.described[check].title, x, y))
    series = _with_twins_dashed(series)
    end = max([given, *(float(one.x[-1]) for one in series)])
    top = max([1.0, *(float(one.y.max()) for one in series)])
    series.append(Series("limit", np.array([0.0, end]), np.ones(2), "limit"))
    series.append(Series(f"given {terms.short}", np.full(2, given), np.array([0.0, top]), "limit"))
    title = f"Utilisation against {terms.words}"
    label, note = terms.words.capitalize(), search.combination.name or ""
    return Chart("capacity", title, label, terms.measure, "Utilisation", "number", tuple(series), note=note)


def _with_twins_dashed(series: list[Series]) -> list[Series]:
    """Two codes may make the same check. The later curve is dashed, or it would hide the earlier."""

    def same(one: Series, other: Series) -> bool:
        return len(one.x) == len(other.x) and np.allclose((one.x, one.y), (other.x, other.y), atol=1e-3)

    return [
        replace(one, style="dashed") if any(same(one, other) for other in series[:count]) else one
        for count, one in enumerate(series)
    ]
