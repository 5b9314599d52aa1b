"""`pipebed check`."""

from pipebed.api.analyse import derive
from pipebed.cli.common import CaseFile, Units, read_case, show_lines, working_on
from pipebed.cli.terminal import line_width


def check(case: CaseFile, /, *, units: Units = None) -> int:
    """Validate a case and show what is derived from it, such as the soil springs, without solving."""
    from pipebed.output.summary import derived

    model = read_case(case, units)
    with working_on(case) as report:
        results = derive(model, report)
    if lines := list(derived(results, line_width())):
        print(*lines[1:], "", sep="\n")
    valid = ("Valid", f"The input is in order. For the verdict: pipebed run {case}")
    show_lines(results.title, [*(("Warning", warning) for warning in results.warnings), valid])
    return 0
