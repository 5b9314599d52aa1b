"""The results of several combinations as one."""

from collections.abc import Iterable
from dataclasses import replace

import numpy as np

from pipebed.fem.combinations import Combination
from pipebed.record.checks import worst
from pipebed.record.tables import Chart, Column, Series, Table
from pipebed.results import Results
from pipebed.sections.codes.base import PartialFactors

_FACTORS = (
    "The partial factors other than that on pressure alone are usual values of NEN 3650 practice, partly "
    "from memory. Check them against the National Annex."
)


def envelope(runs: Iterable[tuple[Combination, Results]]) -> Results:
    """Each check is the worst of all runs. The stations are those of the run that governs or stops."""
    checks, rows, profiles = [], [], []
    warnings: dict[str, list[str | None]] = {}
    supports: list[Table] = []
    shown = None
    for combination, results in runs:
        name = combination.name
        own = [replace(check, combination=name) for check in results.checks if combination.judges(check)]
        results = replace(results, checks=tuple(own))
        checks += own
        for table in results.tables:
            named = Column("combination", "number", (name,) * len(table.columns[0].cells))
            supports.append(replace(table, columns=(named, *table.columns)))
        top = max(own, key=lambda check: check.utilisation)
        rows.append((name, results.status, top.title, top.utilisation, *combination.factors))
        profiles += [
            (
                stage.stations["chainage"],
                {key: stage.stations[key] for key in ("moment", "max_strain", "min_strain")},
            )
            for stage in results.stages
        ]
        for warning in (*results.warnings, *([results.stop.message] if results.stop else [])):
            warnings.setdefault(warning, []).append(name)
        rank = (results.stop is not None, top.utilisation)
        if shown is None or rank > shown[0]:
            shown = (rank, name, results)
    assert shown is not None
    _, name, results = shown

    said = [
        warning if len(names) == len(rows) else f"{'; '.join(map(str, names))}: {warning}"
        for warning, names in warnings.items()
        if not (results.stop and warning == results.stop.message)
    ]
    headings = (
        "combination",
        "status",
        "governing check",
        "utilisation",
        *(f"γ {key}" for key in PartialFactors._fields),
    )
    columns = tuple(
        Column(heading, "number", cells)
        for heading, cells in zip(headings, zip(*rows, strict=True), strict=True)
    )
    order = {stage.name: index for index, stage in enumerate(combination.model.stages)}
    return replace(
        results,
        checks=tuple(sorted(worst(checks), key=lambda check: order.get(check.stage or "", len(order)))),
        tables=(
            Table("combinations", "Load combinations", columns, "A factor of 0 leaves the action out."),
            *_stacked(supports),
        ),
        charts=_charts(profiles),
        warnings=tuple(said),
        assumptions=(_FACTORS, *results.assumptions),
        about_stations=f"Stations, plots and pictures are those of {name}.",
        stop=results.stop and replace(results.stop, message=f"In {name}: {results.stop.message}"),
    )


def _stacked(tables: list[Table]) -> list[Table]:
    """Like tables, one under the other."""
    alike = zip(*(table.columns for table in tables), strict=True)
    columns = tuple(replace(same[0], cells=sum((one.cells for one in same), ())) for same in alike)
    return [replace(table, columns=columns) for table in tables[:1]]


def _charts(profiles: list[tuple[np.ndarray, dict[str, np.ndarray]]]) -> tuple[Chart, ...]:
    chainage = np.unique(np.concatenate([at for at, _ in profiles]))

    def extreme(label: str, column: str, pick: np.ufunc) -> Series:
        values = np.interp(chainage, profiles[0][0], profiles[0][1][column])
        for at, columns in profiles[1:]:
            values = pick(values, np.interp(chainage, at, columns[column]))
        return Series(label, chainage, values)

    over = "over all combinations, at the ends of the stages"
    moment = (extreme("greatest", "moment", np.maximum),)
    strain = (extreme("greatest", "max_strain", np.maximum), extreme("least", "min_strain", np.minimum))
    return (
        Chart("envelope_moment", f"Moment {over}", "Chainage", "length", "Moment", "moment", moment),
        Chart("envelope_strain", f"Strain {over}", "Chainage", "length", "Strain", "ratio", strain),
    )
