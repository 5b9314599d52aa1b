"""`pipebed view`."""

import os
import sys
from dataclasses import replace
from pathlib import Path
from typing import TYPE_CHECKING, Annotated

from cyclopts import Parameter

from pipebed.cli.common import Colour, Units, writing
from pipebed.record.errors import CaseError, InputProblem

if TYPE_CHECKING:
    from pipebed.output.choice import Choice

_OTHER_WAYS = "Open report.html, where the pipe can be turned too, or save a picture with --picture FILE.png."


def view(
    folder: Annotated[Path, Parameter(help="The folder that `pipebed run` wrote, or its results.json.")],
    /,
    *,
    stage: Annotated[str | None, Parameter(help="Its name or number; by default the most strained.")] = None,
    colour: Colour = None,
    magnification: Annotated[float | None, Parameter(help="Of the displacements; 1 is true.")] = None,
    units: Units = None,
    picture: Annotated[Path | None, Parameter(help="Write this PNG file, and open no window.")] = None,
) -> int:
    """Show stored results in 3-D, in a window where stage, result and magnification can be chosen."""
    from pipebed.output.choice import choose
    from pipebed.output.document import load_results
    from pipebed.output.folder import replace_file
    from pipebed.output.picture import rendered
    from pipebed.output.render import GRAPHICS_REMEDY, ChildFailed, in_child

    results = load_results(folder)
    choice = choose(replace(results, units=units or results.units), stage, colour, magnification)
    if picture:
        if picture.suffix.lower() != ".png":
            raise CaseError(
                InputProblem(str(picture), "The picture is a PNG file.", "End its name with .png.")
            )
        content, notes = rendered(choice, results.title)
        with writing("Name another file."):
            replace_file(picture, content)
        for note in notes:
            print(f"Note: {note}", file=sys.stderr)
        print(f"Wrote {picture}.")
        return 0
    if sys.platform == "linux" and not os.environ.get("DISPLAY"):
        raise CaseError(InputProblem("", "There is no screen for a window: DISPLAY is not set.", _OTHER_WAYS))
    try:
        with in_child(open_window, choice, results.title or str(folder)) as wait:
            wait(None)
    except ChildFailed as error:
        cause = f"The window did not open, or broke down. {error}".strip()
        raise CaseError(InputProblem("", cause, f"{GRAPHICS_REMEDY} {_OTHER_WAYS}")) from None
    return 0


def open_window(choice: "Choice", title: str) -> None:
    """For a child process only. The parent is spared the import of VTK."""
    from pipebed.output.window import show

    show(choice, title)
