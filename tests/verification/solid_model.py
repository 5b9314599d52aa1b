"""CalculiX with solid elements and large displacements, for D = 610 mm and a steel that hardly hardens. The
models and their results are in `tests/data/solid_model`. No force of the laws is fitted to them.

- **Straight pipe** is bent to ten times its yield curvature. The tube is held to 3 % in moment and 10 % in
  ovalisation, up to the peak of either model: a run stops at the tube's. Past the peak it is up to 4 % too
  strong, as its wall does not thin, and 13 % where the ring has lost half its height. Annex A is on the safe
  side. Fibres have no peak, so theirs is the moment at the solid model's.
- **Bends** are whole cases, with tangents of 5 D and a moment at the end. Every yielding law gives a bend the
  same section. The rows give the moment at equal rotation where it is furthest above and below the solid
  model's, and the peak of a closing bend. The goal is a bend at most 5 % too strong. It may be 15 % too
  weak from R = 3 D, and 25 % at 1.5 D, as the tangents hold a yielding bend rounder than an elastic one.
  Bends that miss this have a reason. The middle of a long bend yields first, where a section takes the mean.
  The ovalisation past yield holds an allowance for that, which is fitted to these bends. **At equal rotation
  it can still be 12 % too low**, while the bend is elastic or nearly so.
- **Elastic bends** are held to 10 % in ovalisation, and in hoop strain. The solid model's is from its hoop
  stress, in plane strain.
- **A short ring load** is given as a share of the moment that the same load gives an endless ring.
"""

from math import pi, radians

import numpy as np
from laws.solid import (
    FY,
    D,
    E,
    bend_case,
    bend_section,
    bend_whole,
    groups,
    law_of,
    pressure_for,
    solid_pipe,
    steps_of,
    table,
)

import pipebed
from pipebed.sections import spreading
from pipebed.sections.laws.base import OVALISATION
from verification import Row

TITLE = "Sections and bends against a solid model"
REGRESSION = ("Straight pipe: peak", "Bends past yield", "A bend out", "A short ring")
IN_FULL = True
# By D/t, R/D, the angle and whether it closes.
TOO_WEAK = {
    (90, 1.5, 45, True),
    (60, 1.5, 15, True),
    (60, 3, 45, True),
    (60, 3, 45, False),
    (60, 10, 5, True),
}


def worst(source, name, reference, ours, tolerance, unit):
    at = np.abs(ours / reference - 1).argmax()
    return Row(source, name, reference[at], ours[at], tolerance, unit=unit)


def straight():
    rows = np.vstack([table("straight"), table("loaded")])
    for (_, wall, hoop, force, direct), solid in groups(rows[:, :5], rows[:, 5:]):
        pipe, name = solid_pipe(wall), f"D/t {D / wall:.0f}, σ_h {hoop:g} f_y"
        name += f", N {force:+g} N_p" * bool(force) + f", Q_d {direct / 1e3:.0f} kN/m" * bool(direct)
        loads = (pressure_for(pipe, hoop), force * pipe.area * FY, direct)
        curvatures = np.interp(np.arange(0, len(solid) - 0.9, 0.5), np.arange(len(solid)), solid[:, 0])
        moment, oval, top = solid[:, 1] / 1e3, 250 * (solid[:, 3] - solid[:, 2]), solid[:, 1].argmax()
        tube, annex = (bend_section(law_of(law, pipe), curvatures, *loads) for law in ("tube", "annex_a"))
        fibre = bend_section(law_of("fibre", pipe), curvatures[: 2 * top + 1], *loads)
        for law, ours, tolerance in (
            ("Annex A", annex.moment[annex.sound].max(), 0.1),
            ("fibres", fibre.moment[-1], 0.07),
            ("tube", tube.moment.max(), 0.03),
        ):
            yield Row(
                "Straight pipe: peak moment",
                f"{name}: {law}",
                moment[top],
                ours / 1e3,
                tolerance,
                unit="kN·m",
            )
        source = "Straight pipe: the tube's worst point up to the peak"
        rising = slice(1, max(top + 1, int(tube.sound[::2].sum()) * (not tube.sound.all())))
        yield worst(source, f"{name}: M", moment[rising], tube.moment[::2][rising] / 1e3, 0.03, "kN·m")
        yield worst(source, f"{name}: a", oval[rising], 1e3 * tube.wall[::2, OVALISATION][rising], 0.1, "mm")


def yielding_bends():
    rows = np.vstack([np.insert(table("bends_plastic"), 3, 90, axis=1), table("other_bends")])
    rows = rows[rows[:, 5] != 0]
    keys = np.column_stack([rows[:, 1:5], rows[:, 6] > 0])
    for (wall, radius, angle, hoop, closes), solid in groups(keys, rows[:, 5:]):
        size = (round(D / wall), round(radius / D, 1), angle, bool(closes))
        name = "D/t {}, R {:g} D, {:g}°".format(*size) + f", σ_h {hoop:g} f_y" * bool(hoop)
        name += ", closing" if closes else ", opening"
        top = np.abs(solid[:, 1]).argmax()
        peaks = closes and not hoop
        rotation, moment, ovalisation, stop = bend_whole(
            "tube", wall, radius, angle, hoop, solid[top, 1] * 1.06
        )
        assert not peaks or (stop and stop.reason == "section_spent"), name
        # The rotation of our own steps, on the solid model's curve. Pressure alone opens a bend a little.
        turned, carried, rotation, moment = (np.abs(one) for one in (*solid.T[:2], rotation, moment))
        within = (rotation > turned[2]) & (rotation < turned[-1])
        reference, ours = np.interp(rotation[within], turned, carried), moment[within]
        ratio = ours / reference
        found = {"strongest": ratio.argmax(), "weakest": ratio.argmin()}
        pairs = {word: (reference[at], ours[at]) for word, at in found.items()}
        if peaks:
            pairs["peak"] = carried[top], moment.max()
        for word, (theirs, mine) in pairs.items():
            goal = 0.05 if mine > theirs else 0.15 if size[1] >= 3 else 0.25
            missed = size in TOO_WEAK and bool(mine < (1 - goal) * theirs)
            yield Row(
                "Bends past yield",
                f"{name}: {word}",
                theirs / 1e3,
                mine / 1e3,
                goal + 0.1 * missed,
                unit="kN·m",
                reason="Short of the goal, on the safe side" * missed,
            )
        oval = np.interp(rotation[within], turned, 250 * np.abs(solid[:, 3] - solid[:, 2]))
        at = (ovalisation[within] / oval).argmin()
        if ovalisation[within][at] < 1e-3 * oval[at]:
            yield Row(
                "Bends past yield: the lowest ovalisation",
                name,
                oval[at],
                1e3 * ovalisation[within][at],
                0.12,
                unit="mm",
            )


def out_of_plane():
    solid = table("out_of_plane")
    bend = bend_case("tube", D / 60, 3 * D, 90, 0, solid[-1, 0], about=(0.5**0.5, -(0.5**0.5), 0))
    shares, at, _ = steps_of(bend, 12)
    moment, moved = shares * solid[-1, 0] / 1e3, np.abs(at["displacement_z"][:, -1])
    source = "A bend out of its plane: D/t 60, R 3 D, 90°"
    for reference, displacement in solid[[0, 3, 4]]:
        ours = np.interp(displacement, np.append(0, moved), np.append(0, moment))
        tolerance = 0.05 if 1e3 * ours > reference else 0.15
        yield Row(
            source,
            f"the end has moved {1e3 * displacement:.0f} mm",
            reference / 1e3,
            ours,
            tolerance,
            unit="kN·m",
        )
    yield Row(source, "greatest moment", solid[-1, 0] / 1e3, moment.max(), 0.15, unit="kN·m")


def elastic_bends():
    for _, wall, radius, hoop, _, hoop_factor, _, in_plane, across in table("bends"):
        pipe, name = solid_pipe(wall), f"D/t {D / wall:.0f}, R {radius / D:g} D, σ_h {hoop:g} f_y"
        results = pipebed.analyse(bend_case("elastic", wall, radius, 90, hoop, 1e5))
        at = results.stage().stations
        yield Row(
            "Elastic bends under 100 kN·m",
            f"{name}: a",
            25 * (across - in_plane),
            1e3 * at["ovalisation"].max(),
            0.1,
            unit="mm",
        )
        if not hoop:
            strain = hoop_factor * 1e5 / pipe.section_modulus * (1 - 0.3**2) / E
            yield Row(
                "Elastic bends under 100 kN·m",
                f"{name}: hoop strain",
                100 * strain,
                100 * at["hoop_strain"].max(),
                0.1,
                unit="%",
            )


def short_loads():
    rows, n = table("spread"), np.arange(2.0, 42.0)
    pipe, moments = solid_pipe(rows[0, 1]), spreading.arc_moments(radians(70), n)
    moments += (-1) ** n * spreading.arc_moments(pi, n)
    for (hoop, length), solid in groups(rows[:, 2:4], rows[:, [5, 8]]):
        if np.isinf(length):
            endless = solid[0, 1]
            continue
        nodes = np.unique(np.r_[-solid[:, 0], solid[:, 0]])
        load = np.repeat(np.abs(nodes[1:] + nodes[:-1]) < length, 2).astype(float)
        pressure = np.full(len(nodes) - 1, pressure_for(pipe, hoop))
        decays, parts = (
            spreading.decay(pipe, pressure[:, None], spreading.HARMONICS),
            spreading.parts(pipe, pressure, moments),
        )
        ours = spreading.spread(load, np.diff(nodes), decays, parts)[1::2][
            np.searchsorted(nodes, solid[:, 0]) - 1
        ]
        for where, at in (("middle", 0), ("worst place", np.abs(ours - solid[:, 1] / endless).argmax())):
            name = f"over {length / D:g} D, σ_h {hoop:g} f_y: {where}"
            yield Row(
                "A short ring load: the invert's moment",
                name,
                solid[at, 1] / endless,
                ours[at],
                absolute=0.02,
            )


def rows():
    for part in (straight, yielding_bends, out_of_plane, elastic_bends, short_loads):
        yield from part()
