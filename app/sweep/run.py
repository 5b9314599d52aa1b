"""Run a sweep: the variants that the journal does not hold yet, here or on a cluster."""

from collections import Counter
from contextlib import ExitStack, closing
from pathlib import Path
from time import monotonic
from typing import TYPE_CHECKING, Any

from pipebed.record.errors import CaseError, InputProblem, nearest
from pipebed.record.progress import Progress, silent
from pipebed.sweep import journal
from pipebed.sweep.local import on_cores
from pipebed.sweep.plan import Plan, load_plan, plan_from_data
from pipebed.sweep.variant import Row, evaluate

if TYPE_CHECKING:
    from pipebed.sweep.results import SweepResults


def run_sweep(
    sweep: str | Path | dict[str, Any],
    folder: str | Path | None = None,
    *,
    workers: int | None = None,
    scheduler: str | None = None,
    restart: bool = False,
    progress: Progress | None = None,
) -> "SweepResults":
    """Run a sweep file, or a dict with its keys. With a `folder`, it resumes from the journal there."""
    from pipebed.sweep.results import SweepResults

    if workers is not None and scheduler is not None:
        raise CaseError(
            InputProblem("--workers", "A cluster has its own workers.", "Give this or --scheduler.")
        )
    if workers is not None and workers < 1:
        raise CaseError(InputProblem("--workers", f"{workers} is out of range.", "It must be at least 1."))
    if scheduler is not None and not scheduler.strip():
        raise CaseError(
            InputProblem("--scheduler", "The address is empty.", "Give the one that the scheduler prints.")
        )
    plan = plan_from_data(sweep, Path()) if isinstance(sweep, dict) else load_plan(Path(sweep))
    rows = journal.earlier_rows(Path(folder), plan.fingerprint) if folder and not restart else {}
    kept = len(rows.keys() - {0})
    if missing := [number for number in range(plan.count + 1) if number not in rows]:
        tell = progress or silent
        _fill(rows, plan, missing, Path(folder) if folder else None, workers, scheduler, tell)
    return SweepResults(plan, rows[0], [rows[number] for number in range(1, plan.count + 1)], kept)


def _fill(
    rows: dict[int, Row],
    plan: Plan,
    missing: list[int],
    folder: Path | None,
    workers: int | None,
    scheduler: str | None,
    progress: Progress,
) -> None:
    if scheduler:
        from pipebed.sweep.cluster import on_cluster

        coming = on_cluster(evaluate, plan, missing, scheduler)
    else:
        coming = on_cores(evaluate, plan, missing, workers)
    tally = Counter(row.status for row in rows.values() if row.number)
    first: tuple[float, int] | None = None
    with ExitStack() as stack:
        record = None
        for row in stack.enter_context(closing(coming)):
            if isinstance(row, Row):
                if row.number:
                    tally[row.status] += 1
                else:
                    _require_outputs(plan, row)
                rows[row.number] = row
                first = first or (monotonic(), tally.total())
                if record:
                    record(row)
                elif folder and (0 in rows or not plan.job.outputs):  # a misspelt output leaves no journal
                    opened = journal.recording(folder, plan.fingerprint, plan.count, list(rows.values()))
                    record = stack.enter_context(opened)
            waiting = row if isinstance(row, str) else ""
            progress(waiting or _state(tally, plan.count, first), tally.total() / plan.count)


def _state(tally: Counter[Any], count: int, first: tuple[float, int] | None) -> str:
    done = tally.total()
    parts = [
        f"{done} of {count}",
        *(f"{many} {status}" for status, many in tally.items() if status != "pass"),
    ]
    if first and first[1] + 2 < done < count:
        seconds = (monotonic() - first[0]) / (done - first[1]) * (count - done)
        parts.append(f"{seconds:.0f} s left" if seconds < 100 else f"{seconds / 60:.0f} min left")
    return ", ".join(parts)


def _require_outputs(plan: Plan, as_written: Row) -> None:
    known = as_written.about.get("outputs", [])
    problems = []
    for count, name in enumerate(plan.job.outputs, 1):
        if as_written.finished and name not in known:
            meant = nearest(name, known)
            remedy = f"Did you mean `{meant}`?" if meant else "`pipebed run` lists the names in values.csv."
            problems.append(InputProblem(f"outputs[{count}]", f"The case gives no value `{name}`.", remedy))
    if problems:
        raise CaseError(*problems)
