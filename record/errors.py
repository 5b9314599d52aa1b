"""Bad input, as the user is told of it."""

from collections.abc import Iterable
from dataclasses import dataclass
from difflib import get_close_matches

from pipebed.limits import MAX_FAULTS


@dataclass(frozen=True)
class Fault:
    place: str  # a key such as soil[2].cohesion (counted from 1), or a file and row
    cause: str
    remedy: str = ""
    source: str = ""  # the file and line or row where the key stands, if known

    def __str__(self) -> str:
        return ": ".join(filter(None, (self.source, self.place, f"{self.cause} {self.remedy}".strip())))


class CaseError(ValueError):
    """Every fault found in the input."""

    def __init__(self, *faults: Fault) -> None:
        if len(faults) > MAX_FAULTS + 1:
            more = Fault("", "There are more faults than these.", "Mend these first.")
            faults = (*faults[:MAX_FAULTS], more)
        super().__init__(*faults)
        self.faults = faults

    def __str__(self) -> str:
        return "\n".join(map(str, self.faults))


def nearest(word: str, known: Iterable[str], cutoff: float = 0.7) -> str | None:
    """The known word that was most likely meant: a near spelling, or the only one that holds the word."""
    by_lower = {name.lower(): name for name in known}
    word = word[:80].strip().lower().replace(" ", "_").replace("-", "_")
    close = get_close_matches(word, by_lower, n=1, cutoff=cutoff)
    holding = [name for name in by_lower if word in name.split("_") or name in word.split("_")]
    found = close or (holding if len(holding) == 1 else [])
    return by_lower[found[0]] if found else None
