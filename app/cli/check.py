"""`pipebed check`."""

from importlib import import_module

from pipebed.catalogue import KINDS, analyse
from pipebed.cli.common import CaseFile, Units, read_case, show_lines, working_on

# Without a `preview` in their study, these are only validated. The other kinds are quick formulas.
_SOLVED = ("beam", "hdd")


def check(case: CaseFile, /, *, units: Units = None) -> int:
    """Validate a case and show what is derived from it, such as the soil springs, without solving."""
    from pipebed.case.provenance import with_provenance
    from pipebed.output.summary import derived
    from pipebed.results import Results

    model = read_case(case, units)
    with working_on(case) as report:
        study = import_module(f"pipebed.studies.{KINDS[model.kind].study}")
        if hasattr(study, "preview"):
            results = with_provenance(study.preview(model), model)
        elif model.kind in _SOLVED:
            results = with_provenance(Results(), model)
        else:
            results = analyse(model, report)
    if lines := list(derived(results)):
        print(*lines[1:], "", sep="\n")
    valid = ("Valid", f"The input is in order. For the verdict: pipebed run {case}")
    show_lines(results.title, [*(("Warning", warning) for warning in results.warnings), valid])
    return 0
