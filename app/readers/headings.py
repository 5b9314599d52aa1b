"""What a column's heading names, and its unit."""

import re
import unicodedata
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from functools import cache

from pipebed.record.values import Measure
from pipebed.units.measures import Shown
from pipebed.units.parse import parse_unit

# Words about the datum or the grid, which say nothing about the quantity.
_DATUM = re.compile(
    r"\b(?:(?:above|to|t\.?o\.?v\.?|ü\.?|über) )?(?:nap|a?od|odn|a?m?sl|a\.s\.l\.?|ahd|n?hn|nn|taw|ngf"
    r"|navd ?(?:88)?|ngvd ?(?:29)?|datum|sea level|rd|utm(?: ?\d\d[ns]?)?|osgb ?(?:36)?|grid|local)(?!\w)|\+",
    re.IGNORECASE,
)
# Words that leave a name's meaning as it is: "measured settlement 2024", "distance along pipe".
_FILLER = re.compile(
    r"\b(?:measured|surveyed|observed|predicted|as.?built|along|the|route|pipe(?:line)?|(?:19|20)\d\d)\b",
    re.I,
)
_JOINED_DATUM = re.compile(r"\b(m|ft)(?=(?:nap|a?od|am?sl|ahd|taw)\b)", re.IGNORECASE)
_BRACKETS = re.compile(r"\(([^()]*)\)|\[([^\[\]]*)\]")
_KINDS: tuple[Measure, ...] = ("length", "stress", "angle", "ratio", "force", "temperature", "unit_weight")
_GREEK = str.maketrans({"φ": "phi ", "ϕ": "phi ", "γ": "gamma ", "ν": "nu ", "δ": "d", "∆": "d"})


@dataclass(frozen=True)
class Wanted:
    """A column that a reader looks for. A `vague` name counts only if no column has one of `names`."""

    key: str
    measure: Measure | None  # None for words
    names: str = ""  # separated by commas
    vague: str = ""

    def rank(self, name: str) -> int:
        exact, vague = _known(self)
        return 2 if name in exact else 1 if name in vague else 0


@cache
def _known(wanted: Wanted) -> tuple[set[str], set[str]]:
    def spellings(names: str) -> set[str]:
        words = [_words(name) for name in names.split(",")]
        return {"".join(order) for one in words for order in (one, one[-1:] + one[:-1])} - {""}

    return spellings(f"{wanted.key},{wanted.names}"), spellings(wanted.vague)


def _words(name: str) -> list[str]:
    plain = unicodedata.normalize("NFKD", name.casefold().translate(_GREEK))
    return re.findall(r"[^\W_]+", "".join(letter for letter in plain if not unicodedata.combining(letter)))


def folded(name: str) -> str:
    return "".join(_words(name))


def without_datum(text: str) -> str:
    return " ".join(_DATUM.sub(" ", _JOINED_DATUM.sub(r"\1 ", text.replace("_", " "))).split()).strip(" ,-")


def unit_in(text: str, measure: Measure | None) -> Shown | None:
    """The unit that this text is, such as `[m NAP]`, if it is one."""
    plain = re.sub(r"^in (?=\S)", "", without_datum(text.strip("()[] ")))
    plain = re.sub(r"(?i)\b([kMG]) (?=Pa\b|N\b)", r"\1", plain)
    try:
        return parse_unit(plain, measure) if measure and plain and len(plain) < 30 else None
    except ValueError:
        return None


def is_a_unit(text: str) -> bool:
    return any(unit_in(text, measure) for measure in _KINDS)


def _splits(heading: str) -> Iterator[tuple[str, str]]:
    """Each way to see a heading as a name and what may be a unit."""
    yield heading, ""
    for found in reversed(list(_BRACKETS.finditer(heading))):
        yield heading[: found.start()] + " " + heading[found.end() :], found[0]
    for gap in re.finditer(r"[\s_,/]+|(?=°)", heading):
        yield heading[: gap.start()], heading[gap.end() :]


def meaning(heading: str, wanted: Sequence[Wanted]) -> tuple[Wanted, int, str] | None:
    """The column that a heading names, how surely, and the text of its unit."""
    heading = " ".join(heading.split()).lstrip("#% ")
    for name, unit in _splits(heading) if len(heading) < 80 else ():
        names = [folded(one) for one in (name, without_datum(name), _FILLER.sub("", without_datum(name)))]
        rank, one = max(((max(map(one.rank, names)), one) for one in wanted), key=lambda pair: pair[0])
        # Only brackets mark a unit for certain: "level difference" is not a level in an unknown unit.
        if rank and (not unit or _BRACKETS.fullmatch(unit) or unit_in(unit, one.measure)):
            return one, rank, unit or "%" * ("%" in heading)  # which is no word, and so in no name
    return None


def stated_unit(heading: str, measure: Measure | None) -> str:
    """Of a column that the user has pointed out, whatever its name."""
    units = [unit for _, unit in _splits(" ".join(heading.split()))]
    # One of another kind is kept too, so that a pressure is not taken for a length without a unit.
    marked = (one for one in units if _BRACKETS.fullmatch(one) or len(one) > 1 or one in ("%", "°"))
    others = (one for one in marked if measure and is_a_unit(one))
    return next((unit for unit in units if unit_in(unit, measure)), "") or next(others, "")
