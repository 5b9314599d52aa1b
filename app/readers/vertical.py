"""Whether a column that should hold levels does: a depth counts the other way."""

import re

from pipebed.readers.cells import Numbers
from pipebed.readers.headings import without_datum
from pipebed.readers.table import Table
from pipebed.record.errors import CaseError

_DEPTH = re.compile(
    r"(?i)depth|diepte|tiefe|profond|profund|dybde|djup|cover|dekking|deckung|\b(tvd|m?bgl|doc)\b"
)
_BELOW = re.compile(r"(?i)\b(below|under|down|onder|beneden|unter)\b|-\s?(mv|nap)\b")
_LEVEL = re.compile(r"(?i)level|elev|height|hoogte|höhe|peil|niveau|\b(z|rl|top|bob|nap|a?od|a?msl)\b")


def is_a_depth(heading: str) -> bool:
    words = heading.replace("_", " ")
    return bool(_DEPTH.search(words) or _BELOW.search(words))


def upward(table: Table, key: str, column: Numbers, positive: str | None) -> Numbers:
    """The column as levels. `positive` is its sense, if the case states it."""
    heading, known = table.columns[key].heading, [one for one in column.values if one is not None]
    if positive == "down":
        return column._replace(values=[one and -one for one in column.values])
    if positive or not is_a_depth(heading) or not any(known):
        return column
    has_datum = without_datum(heading) != " ".join(heading.replace("_", " ").split()).strip(" ,-")
    if max(known) <= 0 or (has_datum and not _BELOW.search(heading) and min(known) < 0):
        if not has_datum:
            table.source.warn(f"{heading!r} is read as a level, which is right only under level ground.")
        return column
    raise CaseError(
        table.problem(
            None,
            f"{heading!r} is a depth, not a level: z counts upwards.",
            'If it counts down from one level, add positive = "down" beside `file`; if it is a level after '
            'all, positive = "up". A depth below uneven ground cannot give the shape of the pipe.',
        )
    )


def how_to_name_the_level(unread: list[str]) -> str:
    """The remedy where no column is known as the level. Only what may be one is suggested."""
    depths = [one for one in unread if is_a_depth(one)]
    likely = [one for one in unread if _LEVEL.search(one.replace("_", " ")) and one not in depths]
    if depths and not likely:
        return (
            f"{depths[0]!r} is a depth, not a level. Add a column of levels. Only if the depths count from "
            'one level, name their column as z in `columns` and add positive = "down". '
            'For a level route, give columns = { z = "" }.'
        )
    heading = likely[-1] if likely else "Its heading"
    return f'Name it, as in columns = {{ z = "{heading}" }}, or give z = "" for a level route.'
