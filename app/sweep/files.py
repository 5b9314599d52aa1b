"""The files of a sweep: its tables, pictures and report."""

from dataclasses import replace
from pathlib import Path

from pipebed.case.provenance import with_provenance
from pipebed.output.folder import replacing
from pipebed.output.sheets import write_table
from pipebed.output.vocabulary import input_in_words, inputs_in_words
from pipebed.record.tables import Column, Table
from pipebed.record.values import Measure
from pipebed.results import Results
from pipebed.sweep import wording
from pipebed.sweep.summary import Summary
from pipebed.units.measures import UnitSystem

_MOST_WORST = 10
_COUNTING = (
    "A variant that stopped, was refused or crashed is undecided on every limit that it had not exceeded. "
    "So is one whose mesh did not converge or whose pipe lost its stability. None of them counts as passing."
)
_INTERVAL = (
    " The interval is Clopper and Pearson's; its upper end takes the undecided as passing. It covers the "
    "error of sampling alone, and not that of the model or the distributions."
)


def save(results: Summary, folder: Path, units: UnitSystem, results_only: bool) -> list[Path]:
    with replacing(folder) as draft:
        for table in (results.table, _limits(results), _sensitivities(results)):
            write_table(table, units, draft / f"{table.name}.csv")
        if not results_only:
            (draft / "report.html").write_text(_report(results, draft, units), "utf-8", "replace")
        return [folder / path.name for path in sorted(draft.iterdir())]


def _plain(*heads: str) -> dict[str, Measure]:
    return dict.fromkeys(heads, "number")


def _limits(results: Summary) -> Table:
    heads = _plain("limit", "title", "passed", "failed", "undecided")
    if results.sampled:
        heads |= {"probability_of_passing": "ratio", "low": "ratio", "high": "ratio", "confidence": "ratio"}
    rows = [(name, *one, float(results.plan.sweep.confidence)) for name, one in results.limits.items()]
    return Table.of_rows("limits", "Limits", heads, (row[: len(heads)] for row in rows))


def _sensitivities(results: Summary) -> Table:
    heads = _plain("result", "input", "rank_correlation")
    heads["share_explained"] = "ratio"
    rows = [
        (result, name, *one) for result, found in results.sensitivities.items() for name, one in found.items()
    ]
    return Table.of_rows("sensitivity", "Sensitivity", heads, rows)


def _report(results: Summary, draft: Path, units: UnitSystem) -> str:
    from pipebed.output.report import MOST_ROWS, render
    from pipebed.sweep.plots import pictures

    plan, about = results.plan, results.as_written.about
    figures = []
    for picture in pictures(results, units):
        (path := draft / f"{picture.name}.png").write_bytes(picture.content)
        figures.append((path, picture.caption))
    case = replace(
        with_provenance(Results(), plan.case),
        units=units,
        warnings=tuple(wording.warnings(results)),
        basis=wording.basis(results),
        assumptions=tuple(about.get("assumptions", ())),
        not_assessed=tuple(about.get("not_assessed", ())),
    )
    given = [one for one in case.inputs if one.origin != "default"]
    return render(
        "sweep.html",
        case,
        title=plan.sweep.title or plan.case.title or "Sweep",
        plan=plan,
        status=wording.status(results),
        headline=wording.headline(results),
        as_written=results.as_written,
        limits=[
            (one, wording.chance(one, plan.count), results.max_utilisation(key))
            for key, one in results.limits.items()
        ],
        sampled=results.sampled,
        counting=_COUNTING + _INTERVAL * results.sampled,
        troubles=[f"{kind}. {text}" for kind, text in wording.troubles(results)],
        unconfirmed=list(dict.fromkeys(text for row in results.variants for text in row.unconfirmed)),
        figures=figures,
        worst=_worst(results),
        given=given,
        inputs=list(inputs_in_words(given[:MOST_ROWS])),
        in_words={
            one.name: " = ".join(input_in_words(at.key) for at in one.addresses) for one in plan.inputs
        },
    )


def _worst(results: Summary) -> Table:
    """The first columns of sweep.csv, with words in place of keys."""
    columns = results.table.columns
    *columns_before, governing = columns[: 1 + [column.name for column in columns].index("governing")]
    titles = tuple(results.limits[str(key)].title if key else None for key in governing.cells)
    rows, labels = results.variants, wording.labels(results.plan)
    finished = (at for at, row in enumerate(rows) if row.finished)
    worst = sorted(finished, key=lambda at: -max(rows[at].used.values(), default=0))[:_MOST_WORST]
    kept = tuple(
        Column(labels.get(one.name, one.name.capitalize()), one.measure, tuple(one.cells[at] for at in worst))
        for one in (*columns_before, Column("governing limit", "number", titles))
    )
    title = "The variants of highest utilisation, of those that finished"
    return Table("worst", title, kept, "All are in sweep.csv.")
