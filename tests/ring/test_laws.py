"""Over seeded random jobs of every kind but the beam: what cannot help never helps, and what cannot matter
changes nothing."""

import random

import pytest
from pytest import approx
from ring.cases import changed, example_of, warns

from pipebed import analyse, case_from_data
from pipebed.api.analyse import derive

pytestmark = pytest.mark.usefixtures("few_stations")


def job(kind, seed):
    """A job without a corrosion allowance, and a function from a pressure to the change that gives it."""
    dice = random.Random(f"{kind} {seed}")

    def some(low, high, unit):
        return f"{dice.uniform(low, high):.4f} {unit}"

    diameter = dice.choice([219.1, 323.9] if kind == "hdd" else [219.1, 323.9, 508, 762, 1016])
    pipe = {
        "outside_diameter": f"{diameter} mm",
        "wall_thickness": f"{max(diameter / dice.uniform(35, 110), 4.5):.2f} mm",
        "material": dice.choice(["L245", "L360", "L415"]),
        "wall_tolerance": dice.choice(["0 %", "5 %", "12.5 %"]),
    }
    pressure, cover, water = some(2, 70, "bar"), some(0.9, 3, "m"), dice.choice([None, some(-2, 2, "m")])
    data = example_of(kind) | {"pipe": pipe}
    if kind == "ring":
        load = {
            "cover": cover,
            "unit_weight": "18 kN/m3",
            "pressure": pressure,
            "soil_modulus": some(2, 9, "MPa"),
        }
        load |= {"indirect_load": some(0, 40, "kN/m"), "bending_stress": some(0, 250, "MPa")}
        return data | {"load": [load | {"lateral_ratio": dice.uniform(0, 1)}], "nen3650": {}}
    changes = {
        "crossing": {
            "operation": {"pressure": pressure, "operating_temperature": ["5 degC", some(10, 70, "degC")]},
            "soil": {
                "undrained_strength": some(60, 300, "kPa"),
                "water_depth": water,
                "settled": seed % 2 == 0,
            },
            "trench": {"cover": cover, "greatest_cover": dice.choice([None, "3.5 m"]), "embedment": None},
        },
        "as2566": {
            "trench": {"cover": cover, "water_depth": water, "embedment_modulus": some(3, 14, "MPa")},
            "service": {"pressure": some(1, 25, "bar"), "vacuum": some(0, 100, "kPa")},
        },
        "simplified": {
            "line": {"pressure": pressure, "cover": cover, "settlement": "0 mm", "settlement_length": "10 m"},
            "bends": {"radius": f"{diameter * dice.uniform(15, 40)} mm", "spacing": "9 m"},
            "steel": None,
        },
        "pgd_screening": {
            "pipe": {"coating": {"type": "polyethylene"}},
            "pressure": pressure,
            "cover": cover,
            "longitudinal": {"length": some(20, 300, "m"), "displacement": some(0.01, 0.5, "m")},
            "transverse": {"width": some(2, 150, "m"), "displacement": some(0.05, 1, "m")},
        },
        "hdd": {
            "pipe": {"contents_density": dice.choice(["0 kg/m3", "850 kg/m3"])},
            "bore": {"entry": {"radius": some(250, 500, "m")}, "exit": {"radius": some(250, 500, "m")}}
            | {"bend": [{"x": some(130, 190, "m"), "y": some(3, 12, "m"), "radius": "700 m"}]},
            "pullback": {"ballast": some(0, 100, "%")},
            "service": {"pressure": pressure, "temperature_change": some(-30, 70, "K"), "settlement": None},
            "ground": {"water_level": some(-6, 0, "m")},
            "analysis": {"beam": False},
        },
    }
    return changed(data, changes[kind])


def with_pressure(data, pressure):
    if data["kind"] == "ring":
        return data | {"load": [data["load"][0] | {"pressure": pressure}]}
    table = {"crossing": "operation", "simplified": "line", "pgd_screening": None}.get(
        data["kind"], "service"
    )
    return changed(data, {table: {"pressure": pressure}} if table else {"pressure": pressure})


def used(data):
    """The utilisation of each check, and the greatest."""
    results = analyse(case_from_data(data))
    found = {
        check.id: check.utilisation
        for check in results.checks
        if not check.id.endswith(("_cover", "_deeper"))
    }
    if data["kind"] == "crossing":  # a given factor takes the place of the usual one
        found["crossing.flotation"] = found.pop("stability.flotation", found["crossing.flotation"])
    return found | {"verdict": results.governing.utilisation}


def no_better(changed, usual):
    # A check between the ring's three places is left out where that of the three covers it.
    assert [
        id for id in usual if changed.get(id, changed.get(id.replace("_between", ""))) < usual[id] - 1e-9
    ] == []


SAFER = {
    "ring": {"nen3650": {"material_factor": 1.3}, "buckling_factor": 4},
    "crossing": {"limits": {"buckling": 4, "hoop": 0.6, "flotation": 1.2}},
    "as2566": {"factors": {"pressure": 1.6, "bending": 2.5, "combined": 1.5, "buckling": 3}},
    "simplified": {"national": {"material_factor": 1.15}},
    "pgd_screening": {"design_factor": 0.4},
    "hdd": {"factors": {"material": 1.3, "material_at_test": 1.1, "subgrade_modulus": 2}},
}
JOBS = [(kind, seed) for kind in SAFER for seed in range(3 if kind == "hdd" else 10)]


@pytest.mark.parametrize(("kind", "seed"), JOBS)
def test_what_cannot_help_never_helps(kind, seed):
    data = job(kind, seed)
    usual = used(data)
    no_better(used(changed(data, {"pipe": {"corrosion_allowance": "1.5 mm"}})), usual)
    no_better(used(changed(data, SAFER[kind])), usual)
    # The line may lose its pressure. Beyond failure, a crossing does not list a check twice.
    assert usual["verdict"] >= min(used(with_pressure(data, "0 bar"))["verdict"] * (1 - 1e-3), 1.001)


@pytest.mark.parametrize(("kind", "seed"), JOBS)
def test_what_cannot_matter_changes_nothing(kind, seed):
    data = with_pressure(job(kind, seed), "0 bar")
    slight = changed(with_pressure(data, "1 mbar"), {"pipe": {"corrosion_allowance": "0.00001 mm"}})
    if kind == "simplified":
        slight = changed(slight, {"line": {"settlement": "0.001 mm"}})
    if kind == "hdd":
        readings = [{"at": "0 m", "value": "0.001 mm"}, {"at": "50 m", "value": "0 mm"}]
        slight = changed(slight, {"service": {"settlement": readings}})
    usual, found = used(data), used(slight)
    # 1 mbar is up to 0.1 % of what the thinnest of these walls takes.
    assert {id: found[id] for id in usual} == approx(usual, rel=1e-3, abs=1e-3)


@pytest.mark.parametrize(("seed", "beam"), [(0, False), (1, False), (2, True)])
def test_a_bore_is_the_same_from_its_other_end(seed, beam):
    data = changed(job("hdd", seed), {"analysis": {"beam": beam, "positions": 1}})
    layers = [
        layer | {"top": top} for layer, top in zip(data["ground"]["layer"], ("1 m", "-7 m"), strict=True)
    ]
    data = changed(data, {"ground": {"layer": layers}})
    entry, exit, (bend,) = (data["bore"][key] for key in ("entry", "exit", "bend"))
    back = {
        "bore": {"entry": exit, "exit": entry, "bend": [bend], "entry_distance": "0 m"},
        "pullback": {"pipe_enters_at": "entry"},
        "fluid": {"pilot": {"starts_at": "exit"}},
    }
    # The stations and the mesh are laid out from the entry, and are good to 2 %.
    assert used(changed(data, back)) == approx(used(data), rel=0.02, abs=1e-3)


@pytest.mark.parametrize(
    ("kind", "place"),
    [
        ("ring", "nen3650.material_factor"),
        ("crossing", "limits.flotation"),
        ("as2566", "factors.pressure"),
        ("simplified", "national.pit_load_factor"),
        ("beam", "combinations.load_factor"),
    ],
)
@pytest.mark.parametrize(("factor", "warned"), [(0.99, True), (1, False)])
def test_a_factor_under_1_is_warned_of(kind, place, factor, warned):
    table, key = place.split(".")
    results = derive(case_from_data(changed(example_of(kind), {table: {key: factor}})))
    assert warns(results, f"{place} = {factor} is under 1") == warned
