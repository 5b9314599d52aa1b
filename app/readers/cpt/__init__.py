"""Cone penetration tests from GEF, BRO XML, AGS4 and tables."""

import re

from pipebed.readers.cpt.ags import read_ags
from pipebed.readers.cpt.bro import read_bro
from pipebed.readers.cpt.columns import read_tabled
from pipebed.readers.cpt.gef import read_gef
from pipebed.readers.cpt.sounding import Sounding, checked
from pipebed.readers.grid import is_workbook
from pipebed.readers.source import Source


def read_cpt(source: Source, name: str | None = None, ground_level: float | None = None) -> Sounding:
    """The format is told from the content. `name` picks a test of BRO XML or AGS4, and names any other."""
    suffix = source.path.suffix.lower()
    if suffix in (".zip", ".pdf"):
        remedy = "Name the test's GEF, XML, AGS4 or CSV file itself."
        raise source.refusal(f"No test is read from a {suffix[1:].upper()} file.", remedy)
    text = "" if is_workbook(source.content()) else source.text()
    start = text[:20_000].lstrip()
    if start.startswith("<"):
        found = read_bro(source, name)
    elif suffix == ".gef" or re.search(r"(?im)^[ \t]*#[ \t]*(GEFID|COLUMNINFO)\b", start):
        found = read_gef(source, text, name)
    elif suffix == ".ags" or re.search(r'(?im)^("?GROUP"?[,;\t]"?[A-Z]{4}\b|"\*\*)', start):
        found = read_ags(source, text, name)
    else:
        return checked(source, read_tabled(source, name, ground_level))
    for option in ("sheet", "columns", "unit", "decimal"):
        if getattr(source, option):
            raise source.refusal(f"`{option}` is for tables, and this is {found.format}.", "Remove it.")
    return checked(source, found)
