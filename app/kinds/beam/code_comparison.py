"""The codes of one case side by side: each limit state at its worst."""

from collections.abc import Mapping, Sequence
from dataclasses import replace

from pipebed.kinds.beam.check_tables import Checks
from pipebed.record.checks import Check
from pipebed.record.tables import Column, Table
from pipebed.results import Results
from pipebed.sections.codes import column, fatigue

# By what follows the code's name in a check's id.
_TOPICS = {
    "Hoop stress": ("hoop", "LS1.hoop", "hoop_stress"),
    "Restrained expansion stress": ("thermal",),
    "Longitudinal stress": ("longitudinal", "axial_yield"),
    "Combined stress": ("combined", "combined_bending", "combined_stress", "LS1"),
    "Yield of the wall": ("yield",),
    "Weight, pressure and loads": ("sustained", "primary_stress"),
    "Expansion range": ("range",),
    "Ring bending": ("ring_bending", "ring_bending_between"),
    "Bend radius": ("bend_radius",),
    "Strain": ("strain", "tension", "LS2"),
    "Local buckling": ("local_buckling", "LS3.local_buckling", "compression"),
    "Ovalisation": ("ovalisation", "LS3.ovalisation", "LS6", "deflection", "piggability"),
    "Outside pressure": ("collapse", "implosion", "LS3.implosion"),
    "Overall buckling": ("overall_buckling", "LS3.overall_buckling"),
}
_TOPIC_OF = {key: topic for topic, keys in _TOPICS.items() for key in keys}
_ANY_CODE = (fatigue.ID, column.COLUMN_ID, column.BEAM_COLUMN_ID)  # made whichever codes are chosen
_OTHERS = "whatever the code"


def with_codes_compared(results: Results, checks: Checks) -> Results:
    """If the case names several, or has both steel and polyethylene."""
    made = {check.id for check in results.checks}
    codes = {
        name: code
        for name, code in checks.candidates().items()
        if any(one.startswith(f"{name}.") for one in made)
    }
    is_asked = "codes" in checks.model_fields_set or any(code.for_polyethylene for code in codes.values())
    if len(codes) < 2 or not is_asked:
        return results
    titles = {
        name: "polyethylene" if code.for_polyethylene else code.title.removeprefix("the ")
        for name, code in codes.items()
    }
    return replace(results, tables=(*results.tables, _table(results.checks, titles)))


def _table(checks: Sequence[Check], titles: Mapping[str, str]) -> Table:
    """`titles` are the headings of the codes, by their names."""
    rows: dict[str, dict[str, float]] = {topic: {} for topic in _TOPICS}
    for check in checks:
        name = next((name for name in titles if check.id.startswith(f"{name}.")), None)
        if name is None or check.id.startswith(_ANY_CODE):
            heading, topic = _OTHERS, check.title
        else:
            heading, topic = titles[name], _TOPIC_OF.get(check.id[len(name) + 1 :], check.title)
        row = rows.setdefault(topic, {})
        row[heading] = max(row.get(heading, 0.0), check.utilisation)
    rows = {topic: row for topic, row in rows.items() if row}
    headings = [one for one in (*titles.values(), _OTHERS) if any(one in row for row in rows.values())]
    rows["Greatest"] = {one: max(row.get(one, 0.0) for row in rows.values()) for one in headings}
    columns = (Column(one, "number", tuple(row.get(one) for row in rows.values())) for one in headings)
    note = (
        "The greatest utilisation over all stages, each code under its own load cases. Above 1 fails. An "
        "empty cell is a check that the code does not make here."
    )
    return Table(
        "codes", "The codes side by side", (Column("limit state", "number", tuple(rows)), *columns), note
    )
