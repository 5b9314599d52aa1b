"""A LandXML alignment: its plan of lines, arcs and spirals, under its profile."""

import cmath
import math
from collections import Counter
from itertools import pairwise
from xml.etree.ElementTree import Element

import numpy as np

from pipebed.fem.alignment import TRANSITIONS, Grade, PlanPart, corners
from pipebed.limits import MAX_ALIGNMENT_PARTS
from pipebed.readers.lines.pieces import Line, by_layer, counted, listed
from pipebed.readers.markup import where
from pipebed.readers.source import Source
from pipebed.record.arrays import Array
from pipebed.record.errors import CaseError

_UNITS = {
    "millimeter": ("mm", 1e-3),
    "centimeter": ("cm", 1e-2),
    "meter": ("m", 1.0),
    "kilometer": ("km", 1e3),
    "inch": ("in", 0.0254),
    "foot": ("ft", 0.3048),
    "internationalfoot": ("ft", 0.3048),
    "ussurveyfoot": ("ftUS", 1200 / 3937),
    "mile": ("mi", 1609.344),
}
_FITS = 0.03  # metres by which the file's rounded figures may disagree
_AGAIN = "Export the alignment again."


def read(source: Source, root: Element) -> Line:
    return _Alignment(source, root).line()


def ground_line(source: Source, root: Element) -> tuple[Array, str | None, str]:
    """Rows of distance in plan from the route's start and level; their unit; and the line's name."""
    return _Alignment(source, root).ground()


class _Alignment:
    """Works in metres, or in the file's numbers if it states no unit."""

    def __init__(self, source: Source, root: Element) -> None:
        self.source, self.root = source, root
        units = next((one for one in root.iterfind("Units/*") if one.get("linearUnit")), root)
        stated = self._unit(units, "linearUnit")
        self.unit, self.size = stated[0] if stated else None, stated[1] if stated else 1.0
        self.level_size = (self._unit(units, "elevationUnit") or ("", self.size))[1]
        self.named = {one.get("name"): one for one in root.iter("CgPoint")}
        self.node, self.profile = self._choose()
        self.first = self.size * self._number(self.node, "staStart", 0.0)

    def refusal(self, node: Element, cause: str, remedy: str = _AGAIN) -> CaseError:
        return self.source.refusal(cause, remedy, where(node))

    def _unit(self, units: Element, key: str) -> tuple[str, float] | None:
        if not (name := units.get(key, "").strip().lower().replace("metre", "meter").replace("feet", "foot")):
            return None
        if name not in _UNITS:
            raise self.refusal(units, f"{name[:30]!r} is no unit of LandXML.")
        return _UNITS[name]

    def _choose(self) -> tuple[Element, Element | None]:
        """The alignment and its profile."""
        lines = [one for one in self.root.iter() if one.tag in ("Alignment", "PlanFeature")]
        lines.sort(key=lambda one: one.tag != "Alignment")
        options, names = list[tuple[Element, Element | None]](), []
        for line in (one for one in lines if one.find("CoordGeom/*") is not None):
            name, profiles = line.get("name", ""), line.findall("Profile/ProfAlign")
            for profile in profiles if profiles and self.source.columns.get("z") != "" else [None]:
                own = "" if profile is None else profile.get("name", "")
                full = f"{name}/{own}"
                options.append((line, profile))
                names.append(
                    (full if len(profiles) > 1 and own else name, name, full, own, line.get("desc", ""))
                )
        if not options:
            others = counted(
                Counter(one.tag for one in self.root if one.tag in ("Surfaces", "PipeNetworks", "CgPoints"))
            )
            cause = "The file holds no alignment" + f", only {others}" * bool(others)
            raise self.source.refusal(f"{cause}.", "Export the pipe's axis as an alignment with its profile.")
        found = by_layer(names, self.source, "alignment")
        if self.source.layer is None and len(found) > 1 and options[1][0].tag != options[0][0].tag:
            self.source.warn(f"its plan features are left out: {listed(one[0] for one in names[1:])}.")
        elif len(found) > 1:
            labels = [names[at][0] for at in found]
            labels = (
                labels if all(labels) and len(set(labels)) == len(labels) else [f"#{at + 1}" for at in found]
            )
            remedy = (
                f'Name that of the pipe: {{ file = "{self.source.path.name}", layer = "{labels[0][:60]}" }}.'
            )
            raise self.source.refusal(f"There are several alignments or profiles: {listed(labels)}.", remedy)
        self.name = names[found[0]][0]
        return options[found[0]]

    def _numbers(self, node: Element, text: str | None = None) -> list[float]:
        words = ((node.text or "") if text is None else text).split()
        try:
            numbers = [float(word.rstrip(",")) for word in words]
            if all(abs(number) < 1e12 for number in numbers):
                return numbers
        except ValueError:
            pass
        raise self.refusal(node, f"In <{node.tag}>, {' '.join(words[:6])[:60]!r} is not a number.")

    def _number(self, node: Element, key: str, default: float | None = None) -> float:
        if numbers := self._numbers(node, node.get(key, "")):
            return numbers[0]
        if default is None:
            raise self.refusal(node, f"<{node.tag}> has no {key}.")
        return default

    def _place(self, node: Element, numbers: list[float]) -> tuple[complex, float]:
        """East + i north, and the level. LandXML has the northing first."""
        if len(numbers) not in (2, 3):
            raise self.refusal(node, f"<{node.tag}> needs a northing, an easting and perhaps a level.")
        return self.size * complex(numbers[1], numbers[0]), self.level_size * [*numbers, math.nan][2]

    def _point(self, node: Element, tag: str) -> tuple[complex, float]:
        if (point := node.find(tag)) is None:
            raise self.refusal(node, f"<{node.tag}> has no <{tag}>.")
        return self._place(
            point, self._numbers(point) or self._numbers(self.named.get(point.get("pntRef"), point))
        )

    def _vertices(self, node: Element) -> list[tuple[complex, float]]:
        if node.tag == "Chain":
            if missing := [name for name in (node.text or "").split() if name not in self.named]:
                raise self.refusal(node, f"There is no point {missing[0][:30]!r}.")
            return [self._place(node, self._numbers(self.named[name])) for name in (node.text or "").split()]
        inner = []
        for tag, width in (("PntList2D", 2), ("PntList3D", 3)):
            for one in node.findall(tag):
                numbers = self._numbers(one)
                inner += [self._place(one, numbers[at : at + width]) for at in range(0, len(numbers), width)]
        ends = [self._point(node, "Start"), self._point(node, "End")]
        return [*ends[: not inner or abs(inner[0][0] - ends[0][0]) > 1e-3], *inner, ends[1]]

    def plan(self) -> tuple[complex, list[PlanPart], list[tuple[float, float]]]:
        """The first point, the parts, and the station and level of each of their ends."""
        parts: list[PlanPart] = []
        points: list[tuple[complex, float]] = []
        levels, station = list[tuple[float, float]](), 0.0
        for node in self.node.iterfind("CoordGeom/*"):
            if node.tag == "Feature":
                continue
            if node.tag not in ("Line", "IrregularLine", "Chain", "Curve", "Spiral"):
                raise self.refusal(node, f"<{node.tag[:30]}> is no line, curve or spiral.")
            vertices, before = self._vertices(node), station
            if points and vertices and (gap := abs(vertices[0][0] - points[-1][0])) > _FITS:
                raise self.refusal(
                    node, f"This <{node.tag}> starts {gap / self.size:.4g} from the end of the part before."
                )
            for (start, first), (end, last) in pairwise(vertices):
                if abs(end - start) > 1e-6:
                    parts.append(self._part(node, start, end))
                    levels += [(station, first)] * (not levels)
                    levels.append((station := station + parts[-1].length, last))
            points += vertices
            self._same_length(node, station - before)
            if len(parts) > MAX_ALIGNMENT_PARTS:
                raise self._too_many(node)
        if not parts:
            raise self.refusal(self.node, "The alignment has no length.")
        self._same_length(self.node, station)
        return points[0][0], parts, levels

    def _too_many(self, node: Element) -> CaseError:
        return self.refusal(
            node, f"There are more parts than the limit of {MAX_ALIGNMENT_PARTS:,}.", "Thin them out."
        )

    def _same_length(self, node: Element, built: float) -> None:
        stated = self.size * abs(self._number(node, "length", 0.0))
        if stated and abs(stated - built) > _FITS + 1e-4 * built:
            cause = f"<{node.tag}> states a length of {stated / self.size:.6g}, "
            cause += f"but its points give {built / self.size:.6g}"
            if node.tag == "Curve" and abs(stated / built - 1) > 0.01:
                raise self.refusal(node, f"{cause}.", "Check its `rot`, or export the alignment again.")
            self.source.warn(f"{where(node)}: {cause}, which is used.")

    def _part(self, node: Element, start: complex, end: complex) -> PlanPart:
        chord = end - start
        if node.tag not in ("Curve", "Spiral"):
            return PlanPart(abs(chord), cmath.phase(chord))
        if (side := {"ccw": 1, "cw": -1}.get(node.get("rot", "").strip().lower())) is None:
            raise self.refusal(node, f'<{node.tag}> needs rot="cw" or "ccw".')
        if node.tag == "Spiral":
            return self._spiral(node, start, chord, side)
        if node.find("Center") is not None:
            centre = self._point(node, "Center")[0]
            radii = abs(start - centre), abs(end - centre)
            if abs(radii[0] - radii[1]) > _FITS or min(radii) < 1e-6:
                raise self.refusal(
                    node, "The ends of this <Curve> do not lie on one circle about its centre."
                )
            sweep = side * cmath.phase((end - centre) / (start - centre)) % math.tau
        else:
            radius = self.size * abs(self._number(node, "radius"))
            if 2 * radius < max(abs(chord) - _FITS, 1e-6):
                raise self.refusal(node, "The radius of this <Curve> is too small to join its ends.")
            sweep = 2 * math.asin(min(abs(chord) / (2 * radius), 1))
            sweep = (
                math.tau - sweep
                if self.size * self._number(node, "length", 0.0) > math.pi * radius
                else sweep
            )
        if not 1e-9 < sweep < math.tau - 1e-3:
            return PlanPart(abs(chord), cmath.phase(chord))
        curvature = 2 * math.sin(sweep / 2) / abs(chord)
        return PlanPart(
            sweep / curvature, cmath.phase(chord) - side * sweep / 2, side * curvature, side * curvature
        )

    def _spiral(self, node: Element, start: complex, chord: complex, side: int) -> PlanPart:
        def curvature(key: str) -> float:
            endless = node.get(key, "").strip().lower().lstrip("+-") in ("inf", "infinity", "")
            radius = 0.0 if endless else self.size * abs(self._number(node, key))
            return side / radius if radius > 1e-6 else 0.0

        kind, length = (
            node.get("spiType", "clothoid").strip().lower(),
            self.size * self._number(node, "length"),
        )
        shape = next((name for name in TRANSITIONS if kind.startswith(name)), "clothoid")
        part = PlanPart(length, 0.0, curvature("radiusStart"), curvature("radiusEnd"), shape)
        if not (length > 1e-6 and abs(part.first + part.last) * length < 2 * math.tau):
            raise self.refusal(node, "This <Spiral> has no length, or winds more than once round.")
        built = part.chord(0, length)
        part = part._replace(heading=cmath.phase(chord) - cmath.phase(built))
        off = abs(abs(built) - abs(chord))
        if node.find("PI") is not None:  # it lies on the tangent at the start
            off = max(off, abs(((self._point(node, "PI")[0] - start) * cmath.exp(-1j * part.heading)).imag))
        if off > _FITS:
            cause = f"As a {shape}, this <Spiral> misses its points by {off / self.size:.3g}."
            raise self.refusal(node, cause, "Export the alignment with clothoids.")
        if not kind.startswith(shape):
            self.source.warn(
                f"its spirals of type {kind[:30]!r} are taken as clothoids, which fit their points."
            )
        return part

    def grades(self, profile: Element) -> tuple[list[Grade], float]:
        """And the station where they end."""
        nodes, points = [one for one in profile if one.tag != "Feature"], list[tuple[float, float]]()
        if len(nodes) > MAX_ALIGNMENT_PARTS:
            raise self._too_many(profile)
        for node in list(nodes):
            if (
                node.tag not in ("PVI", "ParaCurve", "UnsymParaCurve", "CircCurve")
                or len(pair := self._numbers(node)) != 2
            ):
                raise self.refusal(
                    node, f"<{node.tag[:30]}> is no point of a profile, with a station and a level."
                )
            point = (self.size * pair[0] - self.first, self.level_size * pair[1])
            if points and math.dist(point, points[-1]) < 1e-3 and node.tag == "PVI":
                nodes.remove(node)
            elif points and point[0] < points[-1][0] + 1e-6:
                raise self.refusal(node, "The stations of the profile do not rise here.")
            else:
                points.append(point)
        if len(points) < 2:
            raise self.refusal(
                profile,
                "The profile has fewer than two points.",
                'For the plan alone, add columns = { z = "" }.',
            )
        slopes = [(b[1] - a[1]) / (b[0] - a[0]) for a, b in pairwise(points)]
        grades = [Grade(*points[0], slopes[0])]
        for node, point, (before, after) in zip(nodes[1:], points[1:], pairwise(slopes), strict=False):
            curve = self._curve(node, *point, before, after)
            if curve[0].station < grades[-1].station - _FITS or curve[-1].station > points[-1][0] + _FITS:
                raise self.refusal(node, "This vertical curve overlaps its neighbour.")
            while grades and grades[-1].station >= curve[0].station:
                grades.pop()
            grades += curve
        return grades, points[-1][0]

    def _curve(self, node: Element, station: float, level: float, before: float, after: float) -> list[Grade]:
        """The curve about a point where two grades meet, and the grade after it."""
        change, curve, ahead = after - before, [], 0.0
        if node.tag == "CircCurve":
            angles = math.atan(before), math.atan(after)
            turn = angles[1] - angles[0]
            radius = self.size * abs(self._number(node, "radius", 0.0))
            radius = radius or self.size * abs(self._number(node, "length") / (turn or 1))
            back, ahead = (radius * math.tan(abs(turn) / 2) * math.cos(angle) for angle in angles)
            if back > 1e-6:
                curve = [
                    Grade(
                        station - back, level - before * back, before, math.copysign(1 / radius, turn), True
                    )
                ]
        elif node.tag != "PVI":
            keys = ("lengthIn", "lengthOut") if node.tag == "UnsymParaCurve" else ("length", "length")
            back, ahead = (self.size * abs(self._number(node, key)) / (1 + (key == "length")) for key in keys)
            if min(back, ahead) > 1e-6:
                curve = [
                    Grade(
                        station - back, level - before * back, before, change * ahead / back / (back + ahead)
                    )
                ]
                curve.append(Grade(station, *curve[0].at(station), change * back / ahead / (back + ahead)))
        ahead *= bool(curve)
        return [*curve, Grade(station + ahead, level + after * ahead, after)]

    def extent(self, length: float) -> tuple[list[Grade], float, float]:
        """The profile, and the stretch of the plan that it covers."""
        assert self.profile is not None
        grades, last = self.grades(self.profile)
        start = grades[0].station if grades[0].station > 10 * _FITS else 0.0
        end = last if last < length - 10 * _FITS else length
        if end - start < _FITS:
            raise self.refusal(self.profile, "The profile lies beyond the alignment's stations.")
        return grades, start, end

    def line(self) -> Line:
        origin, plan, levels = self.plan()
        start, length = 0.0, sum(part.length for part in plan)
        grades, end = [Grade(0.0, 0.0, 0.0)], length
        if self.profile is not None:
            grades, start, end = self.extent(length)
            if end - start < length:
                covered = " to ".join(f"{(self.first + one) / self.size:.6g}" for one in (start, end))
                self.source.warn(
                    f"the profile covers only stations {covered}. The rest of the alignment, "
                    f"{(length - end + start) / self.size:.6g} long, has no levels and is left out."
                )
        elif np.nan_to_num(levels)[:, 1].any() and self.source.columns.get("z") != "":
            if np.isnan(levels).any():
                remedy = 'Add a profile, or take the plan alone with columns = { z = "" }.'
                raise self.refusal(self.node, "Some of its points have no level, but others have.", remedy)
            grades = [Grade(*a, (b[1] - a[1]) / (b[0] - a[0])) for a, b in pairwise(levels) if b[0] > a[0]]
        if abs(first := (self.first + start) / self.size) > _FITS:
            self.source.warn(
                f"its stations start at {first:.8g}, but chainages in the case count from 0 at the first "
                "point. Give `origin` with other files that use these stations."
            )
        if self.node.find("StaEquation") is not None:
            self.source.warn(
                "its station equations are not applied: chainages in the case run on without a jump."
            )
        rows = corners(plan, grades, start, end) + np.array([origin.real, origin.imag, 0, 0])
        system = next(self.root.iter("CoordinateSystem"), self.root)
        crs = system.get("epsgCode", "").lstrip("0 ") or system.get("ogcWktCode")
        return Line(rows / self.size, self.unit, crs, self.name, designed=True)

    def ground(self) -> tuple[Array, str | None, str]:
        surfaces = self.node.findall("Profile/ProfSurf")
        if self.source.sheet is not None:
            surfaces = [one for one in surfaces if one.get("name", "").lower() == self.source.sheet.lower()]
        if len(surfaces) != 1:
            names = listed(one.get("name", "") for one in self.node.iterfind("Profile/ProfSurf"))
            remedy = f"Choose from {names} with `sheet`." if names else "Export it with its surface profile."
            raise self.refusal(
                self.node, f"The alignment has {len(surfaces) or 'no'} such ground lines.", remedy
            )
        numbers = [number for one in surfaces[0].iter("PntList2D") for number in self._numbers(one)]
        if not numbers or len(numbers) % 2:
            raise self.refusal(surfaces[0], "The ground line needs pairs of a station and a level.")
        start = 0.0 if self.profile is None else self.extent(sum(part.length for part in self.plan()[1]))[1]
        rows = np.reshape(numbers, (-1, 2)) * (self.size, self.level_size) - (self.first + start, 0)
        return rows / self.size, self.unit, surfaces[0].get("name", "")
