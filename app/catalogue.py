"""The kinds of case, and the one entry point that runs them all."""

from importlib import import_module
from typing import TYPE_CHECKING, NamedTuple

from pipebed.record.progress import Progress, silent

if TYPE_CHECKING:
    from pipebed.case.base.fields import BaseCase
    from pipebed.results import Results


class Kind(NamedTuple):
    """Modules are named, not imported, so that a run loads only its own kind."""

    module: str  # in pipebed.case
    model: str
    study: str  # in pipebed.studies; it has run(case, progress) -> Results
    example: str


KINDS = {
    "beam": Kind("beam", "Case", "beam.study", "settlement.toml"),
    "pgd_screening": Kind("pgd_screening", "PgdScreeningCase", "pgd_screening", "pgd_screening.toml"),
    "crossing": Kind("crossing", "CrossingCase", "crossing.study", "road_crossing.toml"),
    "as2566": Kind("as2566", "As2566Case", "as2566", "flexible_pipe.toml"),
    "ring": Kind("ring", "RingCase", "ring", "corrugated_pipe.toml"),
    "simplified": Kind("simplified", "SimplifiedCase", "simplified", "simplified.toml"),
    "hdd": Kind("hdd", "HddCase", "hdd.study", "hdd_steel.toml"),
}


def case_model(kind: str) -> "type[BaseCase]":
    return getattr(import_module(f"pipebed.case.{KINDS[kind].module}"), KINDS[kind].model)


def analyse(case: "BaseCase", progress: Progress | None = None) -> "Results":
    """Run a case of any kind. Writes nothing and prints nothing."""
    from pipebed.case.provenance import with_provenance

    study = import_module(f"pipebed.studies.{KINDS[case.kind].study}")
    return with_provenance(study.run(case, progress or silent), case)
