"""`pipebed edit`."""

from importlib.util import find_spec
from pathlib import Path
from typing import Annotated

from cyclopts import Parameter

from pipebed.record.errors import CaseError, InputProblem


def edit(
    case: Annotated[
        Path | None, Parameter(help="The case file, or a folder to work in; by default this folder.")
    ] = None,
    /,
    *,
    port: Annotated[int, Parameter(help="The port on 127.0.0.1; 0 takes any that is free.")] = 0,
    no_browser: Annotated[bool, Parameter(help="Print the address, and open no browser.")] = False,
) -> int:
    """Edit a case in the browser, and see the verdict as you type. Ctrl+C ends it."""
    if not all(map(find_spec, ("nicegui", "tomlkit"))):
        remedy = 'Install it: pip install "pipebed[workbench]", or in a clone pip install -e ".[workbench]".'
        raise CaseError(InputProblem("", "The workbench needs the extra `workbench`.", remedy))
    from pipebed.workbench.server import serve

    serve(case or Path(), port, browser=not no_browser)
    return 0
