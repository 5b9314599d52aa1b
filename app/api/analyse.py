"""The one entry point that runs every kind of case. It is imported early, so it stays light."""

from importlib import import_module
from types import ModuleType
from typing import TYPE_CHECKING

from pipebed.catalogue import KINDS
from pipebed.record.progress import Progress, silent

if TYPE_CHECKING:
    from pipebed.case.base.fields import BaseCase
    from pipebed.record.site import Site
    from pipebed.results import Results


def case_model(kind: str) -> "type[BaseCase]":
    return getattr(import_module(f"pipebed.kinds.{kind}.case"), KINDS[kind].model)


def study(kind: str) -> ModuleType:
    return import_module(f"pipebed.kinds.{kind}.study")


def analyse(case: "BaseCase", progress: Progress | None = None) -> "Results":
    """Run a case of any kind. Writes nothing and prints nothing."""
    from pipebed.case.provenance import with_provenance

    return with_provenance(study(case.kind).run(case, progress or silent), case)


def derive(case: "BaseCase", progress: Progress | None = None) -> "Results":
    """All that follows from a case without solving. For a kind of quick formulas, that is everything."""
    from pipebed.case.provenance import with_provenance

    if KINDS[case.kind].solves:
        return with_provenance(study(case.kind).preview(case), case)
    return analyse(case, progress)


def site_of(case: "BaseCase") -> "Site | None":
    """What `output.drawing.site_drawing` shows, without solving. None for a kind that has no route."""
    return study(case.kind).site_of(case) if KINDS[case.kind].solves else None
