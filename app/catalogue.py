"""The kinds of case, as plain data, so that a run loads only its own kind."""

from typing import NamedTuple


class Kind(NamedTuple):
    """Its folder in `pipebed.kinds` has `case.py`, and `study.py` with run(case, progress) -> Results."""

    model: str  # the class in case.py
    example: str
    title: str
    solves: bool = False  # by finite elements; its study then has preview(case) and site_of(case) too
    shown_whole: bool = False  # a view shows all the route, and not only where things happen


KINDS = {
    "beam": Kind("Case", "settlement.toml", "Beam analysis of a buried pipeline", solves=True),
    "pgd_screening": Kind(
        "PgdScreeningCase", "pgd_screening.toml", "Screening for permanent ground deformation"
    ),
    "crossing": Kind("CrossingCase", "road_crossing.toml", "Road crossing"),
    "as2566": Kind("As2566Case", "flexible_pipe.toml", "Buried flexible pipe to AS/NZS 2566.1"),
    "ring": Kind("RingCase", "corrugated_pipe.toml", "Ring analysis of a cross-section"),
    "simplified": Kind("SimplifiedCase", "simplified.toml", "Simplified method of EN 1993-4-3"),
    "hdd": Kind(
        "HddCase",
        "hdd_steel.toml",
        "Crossing by horizontal directional drilling",
        solves=True,
        shown_whole=True,
    ),
}
