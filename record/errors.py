"""Bad input, as the user is told of it."""

from collections.abc import Iterable
from dataclasses import dataclass
from difflib import get_close_matches

MAX_PROBLEMS = 50  # listed in one message
BUG = "This is a bug in pipebed, not a verdict on the pipe. Please report it with the case file."


@dataclass(frozen=True)
class InputProblem:
    place: str  # a key such as soil[2].cohesion (counted from 1), or a file and row
    cause: str
    remedy: str = ""
    source: str = ""  # the file and line or row where the key stands, if known

    def __str__(self) -> str:
        return ": ".join(filter(None, (self.source, self.place, f"{self.cause} {self.remedy}".strip())))


class CaseError(ValueError):
    """Every problem found in the input."""

    def __init__(self, *problems: InputProblem) -> None:
        if len(problems) > MAX_PROBLEMS + 1:
            more = InputProblem("", "There are more problems than these.", "Mend these first.")
            problems = (*problems[:MAX_PROBLEMS], more)
        super().__init__(*problems)
        self.problems = problems

    @property
    def faults(self) -> tuple[InputProblem, ...]:
        """Another name for `problems`."""
        return self.problems

    def __str__(self) -> str:
        return "\n".join(map(str, self.problems))


def place_of(steps: Iterable[str | int]) -> str:
    """A place as a problem names it, such as soil[2].cohesion. The steps are keys, and indices from 0."""
    return "".join(f"[{step + 1}]" if isinstance(step, int) else f".{step}" for step in steps).removeprefix(
        "."
    )


def nearest(word: str, known: Iterable[str], cutoff: float = 0.7) -> str | None:
    """The known word that was most likely meant: a near spelling, or the only one that holds the word."""
    by_lower = {name.lower(): name for name in known}
    word = word[:80].strip().lower().replace(" ", "_").replace("-", "_")
    close = get_close_matches(word, by_lower, n=1, cutoff=cutoff)
    holding = [name for name in by_lower if word in name.split("_") or name in word.split("_")]
    found = close or (holding if len(holding) == 1 else [])
    return by_lower[found[0]] if found else None
