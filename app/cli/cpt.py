"""`pipebed cpt`."""

import re
import sys
from pathlib import Path
from typing import TYPE_CHECKING, Annotated, Any

from cyclopts import Parameter

from pipebed.cli.common import Units, show_lines, with_length_unit, writing
from pipebed.cli.terminal import line_width
from pipebed.record.errors import CaseError, InputProblem

if TYPE_CHECKING:
    from pipebed.units.measures import UnitSystem

_KEY = re.compile(r'unit = { (\w+) = "([^"]+)" } beside `file`')  # a remedy that is worded for a case
_NO_FRICTION = "The test has no sleeve friction, so no layers follow from it."


def _level(help: str) -> Any:
    return Parameter(help=help, allow_leading_hyphen=True)


def cpt(
    file: Annotated[Path, Parameter(help="GEF, BRO XML, AGS4, CSV or a workbook.")],
    /,
    *,
    name: Annotated[str | None, Parameter(help="The test, if the file holds several.")] = None,
    ground_level: Annotated[str | None, _level("""Such as "1.2 m", in place of the file's own.""")] = None,
    water_level: Annotated[str | None, _level("By default 1 m below the ground.")] = None,
    unit: Annotated[
        str | None, Parameter(help="For a table whose headings have none: depth=m,qc=MPa,fs=kPa.")
    ] = None,
    sheet: Annotated[str | None, Parameter(help="The workbook's sheet, if several hold a test.")] = None,
    out: Annotated[
        Path | None, Parameter(help="The plot; by default the file's name with `_cpt.png`, here.")
    ] = None,
    json: Annotated[bool, Parameter(help="Print readings and layers in SI. Plots only with --out.")] = False,
    units: Units = None,
) -> int:
    """Plot a cone penetration test, and show the layers that follow from it."""
    from dataclasses import replace

    from pipebed.case.cpt import Cpt, keys_of, rows_of
    from pipebed.case.cpt_layers import Interpreted
    from pipebed.output.cpt import cpt_document, cpt_picture, described, layer_lines
    from pipebed.output.folder import replace_file, slug
    from pipebed.readers.cpt import read_cpt
    from pipebed.readers.source import Source

    system, source = units or "SI", Source(file, sheet, unit=_column_units(unit))
    level, water = (
        _length("--ground-level", ground_level, system),
        _length("--water-level", water_level, system),
    )
    if out and out.suffix.lower() != ".png":
        raise CaseError(InputProblem("--out", "The plot is a PNG file.", "End its name with .png."))
    try:
        found = read_cpt(source, name, level)
    except CaseError as error:
        raise CaseError(
            *(replace(one, remedy=_KEY.sub(r"--unit \1=\2", one.remedy)) for one in error.problems)
        ) from None
    found = found if level is None else replace(found, ground_level=level, datum="")
    if water is not None and found.ground_level is None:
        raise CaseError(InputProblem("--water-level", "The test has no levels.", "Give --ground-level too."))
    layered, warnings = None, [*source.warnings]
    if found.readings.has_friction:
        test = Cpt.model_validate(keys_of(found) | {"readings": rows_of(found.readings)})
        layered = Interpreted.of(
            test, found.name, None if water is None else (found.ground_level or 0.0) - water
        )
    warnings += layered.warnings(system) if layered else [_NO_FRICTION]
    picture = out or Path("_".join(filter(None, (file.stem, slug(name or ""), "cpt.png"))))
    if out or not json:
        with writing("Name another file with --out."):
            replace_file(picture, cpt_picture(found, layered, system))
    if json:
        sys.stdout.write(cpt_document(found, layered, warnings))
        return 0
    if layered:
        print(*layer_lines(layered, system, line_width()), "", sep="\n")
    lines = [("Read", described(found, system)), *(("Warning", one) for one in warnings)]
    show_lines(f"Cone test {found.name}", [*lines, ("Written", str(picture))])
    return 0


def _length(option: str, given: str | None, units: "UnitSystem") -> float | None:
    from pipebed.units.parse import parse_quantity

    if given is None:
        return None
    try:
        return parse_quantity(with_length_unit(given, units), "length")
    except ValueError as error:
        raise CaseError(InputProblem(option, str(error))) from None


def _column_units(given: str | None) -> dict[str, str] | None:
    pairs = [[word.strip() for word in part.split("=")] for part in given.split(",")] if given else []
    if any(len(pair) != 2 for pair in pairs):
        raise CaseError(InputProblem("--unit", "Each unit needs its column.", "Write depth=m,qc=MPa,fs=kPa."))
    return {pair[0]: pair[1] for pair in pairs} or None
