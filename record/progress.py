"""How long work tells of its progress."""

from collections.abc import Callable

# Told what is being worked on, and how much of that is done (0 to 1).
Progress = Callable[[str, float], None]


def silent(task: str, done: float) -> None:
    """The progress that nobody watches."""
