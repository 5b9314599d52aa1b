"""The job as it is drawn: the lines, the ground along the main line, and what stands or acts on them."""

from dataclasses import dataclass

from pipebed.record.arrays import Array


@dataclass(frozen=True)
class Route:
    """The axis of one line."""

    name: str  # "" for the main line
    chainage: Array
    distance: Array  # in plan, which is the long section's abscissa
    x: Array
    y: Array
    z: Array
    diameter: float
    tee: float | None = None  # of a branch: the main line's chainage there


@dataclass(frozen=True)
class Level:
    """A line of the long section, at distances in plan. NaN where there is none."""

    name: str
    distance: Array
    level: Array


@dataclass(frozen=True)
class Mark:
    """Something at one chainage of a line, or from there to `end`."""

    kind: str  # "zone", "bare zone" (the pipe is not in soil), "load", "point", a support's or fitting's type
    name: str
    chainage: float
    end: float | None = None
    line: str = ""


@dataclass(frozen=True)
class Shift:
    """The unfactored ground movement of all stages together along one line. Its axes are level and plumb."""

    chainage: Array
    axial: Array
    lateral: Array
    vertical: Array
    line: str = ""


@dataclass(frozen=True)
class Site:
    routes: tuple[Route, ...]  # the main line first
    grounds: tuple[Level, ...]  # as the pipe is laid; then as each stage that changes it leaves it
    waters: tuple[Level, ...] = ()  # likewise
    layers: tuple[Level, ...] = ()  # the top of each, from the surface down
    marks: tuple[Mark, ...] = ()
    shifts: tuple[Shift, ...] = ()
