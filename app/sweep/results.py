"""What a sweep returns."""

from pathlib import Path

from pipebed.sweep.summary import Summary
from pipebed.units.measures import UnitSystem


class SweepResults(Summary):
    """`rows`, `limits` and `save` are for users."""

    most_used = Summary.max_utilisation  # its name in the first release

    def __repr__(self) -> str:
        return f"<SweepResults: {', '.join(f'{many} {status}' for status, many in self.statuses.items())}>"

    def save(
        self, folder: str | Path, *, units: UnitSystem | None = None, results_only: bool = False
    ) -> list[Path]:
        """Write what `pipebed sweep` writes, in place of an earlier sweep's files, and return the paths."""
        from pipebed.sweep.files import save

        return save(self, Path(folder), units or self.plan.case.units, results_only)
