"""`pipebed compare`."""

from dataclasses import replace
from json import dumps
from pathlib import Path
from typing import Annotated

from cyclopts import Parameter

from pipebed.cli.common import Units, show_lines, writing
from pipebed.record.errors import CaseError, InputProblem


def compare(
    before: Annotated[Path, Parameter(help="The folder of the earlier run, or its results.json.")],
    after: Annotated[Path, Parameter(help="That of the later run.")],
    /,
    *,
    out: Annotated[
        Path | None, Parameter(help="The page to write; by default AFTER_against_BEFORE.html, here.")
    ] = None,
    json: Annotated[bool, Parameter(help="Print the changes as JSON in place of the summary.")] = False,
    units: Units = None,
) -> int:
    """Show what changed between two stored runs: inputs, checks and plots."""
    from pipebed.output import comparison
    from pipebed.output.document import FILE, load_results
    from pipebed.output.folder import MANIFEST, replace_file, slug
    from pipebed.output.report import comparison_page

    old, new = load_results(before), load_results(after)
    old, new = (replace(one, units=units or new.units) for one in (old, new))
    names = [
        path.resolve().parent.name if path.name == FILE else path.resolve().name for path in (before, after)
    ]
    out = out or Path(f"{slug(names[1])}_against_{slug(names[0])}.html")
    if out.suffix.lower() not in (".html", ".htm"):
        raise CaseError(InputProblem(str(out), "The comparison is a web page.", "End its name with .html."))
    if out.name == "report.html" and any(out.with_name(one).exists() for one in (FILE, MANIFEST)):
        raise CaseError(InputProblem(str(out), "This would replace a run's report.", "Name another file."))
    found = comparison.compare(old, new)
    with writing("Name another file with --out."):
        replace_file(out, comparison_page(found, names).encode(errors="replace"))
    if json:
        print(dumps(found.data(), indent=1))
    else:
        show_lines(new.title, [*found.lines(), ("Written", str(out))])
    return 0
