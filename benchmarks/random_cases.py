"""Seeded random cases with default settings: how many finish, or stop where half the steps do too.

python benchmarks/random_cases.py [COUNT [FIRST_SEED [FAMILY]]]

The family is `movement`, `history` for soil that changes and contact with the ground, or else both.
The default of 300 cases of each family takes many minutes. It fails if a case does neither.
"""

import argparse
import sys
import time
from collections import Counter
from math import cos, radians, sin

import numpy as np

import pipebed

GRADES = {"B": 241, "X42": 290, "X52": 359, "X60": 414, "X65": 448, "X70": 483}
SHAPES = ("fault", "block", "cosine", "gaussian", "table")
HAPPENINGS = ("dug out", "scour", "liquefied", "prop", "on the ground")
LAWS = ("annex_a", "fibre", "tube")
LENGTH = 600


def metres(*lengths):
    return [f"{length:.6g} m" for length in lengths]


def soil(rng):
    zone = {"model": "ala", "unit_weight": f"{rng.uniform(16, 20):.3g} kN/m3"}
    if rng.random() < 0.5:
        return zone | {"friction_angle": f"{rng.uniform(28, 42):.3g} deg"}
    return zone | {"cohesion": f"{rng.uniform(15, 150):.3g} kPa"}


def ground(rng, shape, diameter):
    """An offset of up to four diameters in any direction, often along an axis or in a plane."""
    bearing = radians(rng.choice([0, 90, 180, *rng.uniform(0, 360, 5)]))
    plunge = radians(rng.choice([0, 0, 90, *rng.uniform(-40, 90, 3)]))
    way = np.array([cos(bearing) * cos(plunge), sin(bearing) * cos(plunge), -sin(plunge)]).round(9)
    offset, middle, width = rng.uniform(0.1, 4) * diameter * way, LENGTH / 2, rng.uniform(15, 150)
    if shape == "table":
        chainages = middle + np.linspace(-width / 2, width / 2, 7)
        shares = [0, *rng.uniform(0.3, 1, 5), 0]
        points = [
            {"at": metres(at)[0], "displacement": metres(*share * offset)}
            for at, share in zip(chainages, shares, strict=True)
        ]
        return {"shape": shape, "points": points}
    places = {
        "fault": {"at": middle, "width": rng.choice([0, 0, rng.uniform(1, 10)])},
        "block": {"from": middle - width / 2, "to": middle + width / 2},
        "cosine": {"centre": middle, "width": width},
        "gaussian": {"centre": middle, "inflection": width / 6},
    }[shape]
    return {"shape": shape, "displacement": metres(*offset)} | {
        key: metres(at)[0] for key, at in places.items()
    }


def bent_route(rng, diameter):
    """A side bend, or the two bends of a step in level, within 40 m of the middle of the movement."""
    radius = diameter * float(rng.choice([1.5, 3, 3, 5, 10, 40]))
    at, long = LENGTH / 2 + rng.uniform(-40, 40), radius > 8 * diameter
    if rng.random() < 0.7:
        turn, rest = radians(rng.uniform(5, 30 if long else 90)), LENGTH - at
        return [{"x": 0}, {"x": at, "radius": radius}, {"x": at + rest * cos(turn), "y": rest * sin(turn)}]
    turn = radians(rng.uniform(5, 30))
    leg = 1.1 * radius * turn + rng.uniform(0, 15) * diameter
    top = {"x": at + leg * cos(turn), "z": float(rng.choice([-1, 1])) * leg * sin(turn)}
    return [{"x": 0}, {"x": at, "radius": radius}, top | {"radius": radius}, top | {"x": LENGTH}]


def random_case(seed, max_step=0.1, laws=LAWS, bends=True):
    rng = np.random.default_rng(seed)
    diameter, slenderness = rng.uniform(0.1, 1.4), rng.uniform(20, 110)
    grade, law = str(rng.choice(list(GRADES))), laws[seed % len(laws)]
    material = {"grade": grade}
    if law != "annex_a" and grade != "X65" and rng.random() < 0.4:
        material["curve"] = "ramberg_osgood"
    stages = [{"name": "weight"}]
    if rng.random() < 0.6:
        pressure = rng.uniform(0.2, 0.72) * 2 * GRADES[grade] / slenderness
        heat = rng.uniform(-10, 40)
        stages.append(
            {"name": "service", "pressure": f"{pressure:.4g} MPa", "temperature_change": f"{heat:.3g} K"}
        )
    stages.append({"name": "ground", "ground": [ground(rng, SHAPES[seed % 5], diameter)]})
    points = bent_route(rng, diameter) if bends and seed % 4 > 1 else [{"x": 0}, {"x": LENGTH}]
    return pipebed.Case(
        pipe={
            "outside_diameter": metres(diameter)[0],
            "wall_thickness": metres(diameter / slenderness)[0],
            "material": material,
            "coating": {"type": str(rng.choice(["fusion_bonded_epoxy", "coal_tar", "polyethylene"]))},
            "law": law,
        },
        route={"unit": "m", "points": points, "cover": metres(rng.uniform(0.8, 2.5))[0]},
        soil=[soil(rng)],
        stage=stages,
        analysis={"max_step": max_step},
    )


def stretch(start, end):
    return dict(zip(("from", "to"), metres(start, end), strict=True))


def floor(rng):
    stiffness = f"{10 ** rng.uniform(0, 2):.3g} MPa"
    return {"model": "surface", "friction": round(rng.uniform(0.2, 0.8), 2), "stiffness": stiffness}


def happening(rng, kind, data):
    """Changes how the pipe is laid, and gives the stages that follow its service."""
    diameter, cover = (
        float(one.split()[0]) for one in (data["pipe"]["outside_diameter"], data["route"]["cover"])
    )
    width = rng.uniform(15, 110) * diameter
    start, end, buried = (LENGTH - width) / 2, (LENGTH + width) / 2, data["soil"]
    if kind == "dug out":
        trench = (floor(rng) if rng.random() < 0.5 else {"model": "none"}) | stretch(start, end)
        return [{"soil": [trench]}, {"soil": [soil(rng) | stretch(start, end)]}]
    if kind == "scour":
        data["route"]["water_depth"], data["pipe"]["contents_density"] = "-1 m", "1000 kg/m3"
        start, end = start - width / 2, end + width / 2
        bed = -diameter * rng.uniform(1, 1.8)
        levels = zip((start - 4, start, end, end + 4), (cover, bed, bed, cover), strict=True)
        scour = {"cover": [dict(zip(("at", "value"), metres(*one), strict=True)) for one in levels]}
        if rng.random() < 0.7:
            scour["soil"] = [floor(rng) | stretch(start, end)]
        drag = ["0 kN/m", f"{rng.uniform(0, 1.5) * diameter:.3g} kN/m", "0 kN/m"]
        return [scour, {"line_load": [stretch(start, end) | {"load": drag}]}]
    if kind == "liquefied":
        data["route"]["water_depth"] = "0.5 m"
        fluid = {"model": "none", "fluid_unit_weight": f"{rng.uniform(17, 20):.3g} kN/m3"}
        return [{"soil": [fluid | stretch(start, end)]}, {"soil": [buried[0] | stretch(start, end)]}]
    data["soil"] = [floor(rng)]
    if kind == "prop":
        data["support"] = [{"name": "prop", "at": metres(LENGTH / 2)[0], "type": "rest"}]
        lift = {"support": "prop", "displacement": metres(0, 0, rng.uniform(0.05, 0.5))}
        data["stage"][0]["support_movement"] = [lift]
        data["stage"].insert(1, {"name": "backfill", "soil": buried})
        return [{"surcharge": f"{rng.uniform(10, 80):.3g} kPa"}]
    data["route"]["points"].insert(1, {"x": LENGTH / 2, "y": rng.uniform(0, 20), "radius": 1000 * diameter})
    return [{"ground": [ground(rng, str(rng.choice(SHAPES)), diameter / 2)]}]


def random_history(seed, max_step=0.1):
    """The same pipes and service, with soil that changes or a floor in place of the ground movement."""
    data = pipebed.case_data(random_case(seed, max_step, LAWS[:2], bends=False))
    del data["stage"][-1]
    data["route"]["points"] = [{"x": 0}, {"x": LENGTH}]
    later = happening(np.random.default_rng([seed, 1]), HAPPENINGS[seed % 5], data)
    data["stage"] += [{"name": f"later {count}"} | stage for count, stage in enumerate(later, 1)]
    return pipebed.case_from_data(data)


FAMILIES = {"movement": random_case, "history": random_history}


def outcome(seed, family):
    """A word for how the case ended, whether that counts, and the results."""
    results = pipebed.analyse(family(seed))
    numbers = [column for stage in results.stages for column in stage.stations.values()]
    if not np.isfinite(np.concatenate([*numbers, [check.demand for check in results.checks]])).all():
        return "NaN", False, results
    if any(check.id == "analysis.mesh" for check in results.checks):
        return "mesh not converged", False, results
    stop = results.stop
    if stop is None:
        return "finished", True, results
    again = pipebed.analyse(family(seed, max_step=0.05)).stop
    same = again is not None and (again.stage, again.reason) == (stop.stage, stop.reason)
    # Each of the two runs is converged to 2 %.
    if not same or abs(again.share - stop.share) > 0.04 * max(stop.share, 0.01):
        return f"{stop.reason}, not confirmed", False, results
    return stop.reason, stop.reason != "not_converged", results


def main(count, first, family):
    pipebed.analyse(family(0))  # loads the kernels
    outcomes, good, times = Counter(), 0, []
    for seed in range(first, first + count):
        start = time.process_time()
        word, counts, results = outcome(seed, family)
        times.append(time.process_time() - start)
        outcomes[word, family(seed).pipe.law] += 1
        good += counts
        if not counts:
            print(f"seed {seed}: {word}; {results.mesh}; {results.stop and results.stop.message}", flush=True)
    print(*(f"{law:>8}" for law in LAWS))
    for word in dict.fromkeys(word for (word, _), _ in outcomes.most_common()):
        print(*(f"{outcomes[word, law]:8}" for law in LAWS), "", word)
    print(f"{good} of {count} ({100 * good / count:.1f} %) finish or stop for a confirmed physical reason")
    print(f"CPU time with the confirming run: median {np.median(times):.2f} s, longest {max(times):.1f} s")
    print(f"The longest is seed {first + int(np.argmax(times))}")
    return good == count


if __name__ == "__main__":
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("count", type=int, nargs="?", default=300)
    parser.add_argument("first_seed", type=int, nargs="?", default=0)
    parser.add_argument("family", choices=FAMILIES, nargs="?")
    options, all_good = parser.parse_args(), True
    for family in [options.family] if options.family else FAMILIES:
        print(family)
        all_good &= main(options.count, options.first_seed, FAMILIES[family])
    sys.exit(not all_good)
