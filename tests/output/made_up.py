"""Results with every kind of record in them, made without a solver."""

import numpy as np
from common import EXAMPLES

import pipebed
from pipebed.case.provenance import with_provenance
from pipebed.record.checks import Check
from pipebed.record.tables import Chart, Column, Series, Table
from pipebed.record.values import Value
from pipebed.results import Results, StageResult

# Means something to HTML, mathtext, rich, XML, a terminal, a file system and a spreadsheet.
AWKWARD = '=1+1 <b id="x">&$\\frac{$ [/red] ../σ\x1b[2J</script>'
ORIGIN = np.array([155_000.0, 463_000.0, -1.5])


def stage(name, count=121, length=300.0, drop=0.2, centres=(150.0,)):
    """A straight pipe that follows Gaussian troughs, heading north-east at grid coordinates."""
    s = np.linspace(0, length, count)
    ground, curvature = np.zeros(count), np.zeros(count)
    for centre in centres:
        u = (s - centre) / 8
        ground -= drop * np.exp(-(u**2) / 2)
        curvature += drop / 64 * (1 - u**2) * np.exp(-(u**2) / 2)
    one, strain = np.ones(count), 0.3 * abs(curvature)
    stations = {
        "chainage": s,
        "x": ORIGIN[0] + 0.6 * s,
        "y": ORIGIN[1] + 0.8 * s,
        "z": ORIGIN[2] * one,
        "outside_diameter": 0.6 * one,
        "displacement": -0.9 * ground,
        "displacement_x": 0 * one,
        "displacement_y": 0 * one,
        "displacement_z": 0.9 * ground,
        "ground_z": ground,
        "moment": 2e8 * abs(curvature),
        "moment_vertical": 2e8 * curvature,
        "curvature_vertical": curvature,
        "effective_axial_force": -1e6 * ground,
        "soil_vertical": 1e7 * curvature,
        "uplift_capacity": 2e4 * one,
        "bearing_capacity": 9e5 * one,
        "ovalisation": 0.002 + 3 * abs(curvature),
        "ovalisation_limit": 0.03 * one,
        "max_strain": strain,
        "min_strain": -strain,
        "tensile_strain_limit": 0.005 * one,
        "utilisation": strain / 0.005,
    }
    return StageResult(name, 1.0, {"max_moment": float(stations["moment"].max())}, stations)


def beam(name="settlement", limit=0.005, **changes):
    stages = (stage("weight", drop=0.002), stage(name))
    strain = stages[1].stations["max_strain"]
    check = Check(
        "strain",
        "Tensile strain",
        "EN 1993-4-3 §5.2.3",
        "ε ≤ ε_lim",
        (Value("ε", float(strain.max()), "ratio", "ε"),),
        float(strain.max()),
        limit,
        "ratio",
        basis="from memory",
        stage=name,
        share=1.0,
        chainage=150.0,
        along=strain / limit,
    )
    turn = np.linspace(0, 2 * np.pi, 25)
    parts = {
        "checks": (check,),
        "stages": stages,
        "derived": (
            Value(
                "uplift_resistance", 2e4, "line_load", "Q_u", "N_qv γ H D", "B-3", "override", group="Soil"
            ),
            Value("arching", True, basis="fitted", group="Soil"),
        ),
        "tables": (
            Table(
                "zones",
                "Soil zones",
                (Column("name", "number", (name, None)), Column("cover", "length", (1.2192, -3.048))),
                "Two zones.",
            ),
        ),
        "charts": (
            Chart(
                "ring",
                name,
                "Angle",
                "angle",
                "Stress",
                "stress",
                (Series(name, turn, 1e8 * np.cos(2 * turn)),),
                "polar",
            ),
        ),
        "warnings": (f"Mind {name}.",),
        "assumptions": ("The ground is dry.",),
        "not_assessed": ("Fatigue.",),
        "mesh": {"elements": 120, "error_estimate": 0.004, "refinements": 1, "steps": 9, "iterations": 31},
        "kind": "beam",
        "title": name,
        "inputs": (
            Value("pipe.outside_diameter", 0.6, "small_length", origin="given", group="pipe"),
            Value("pipe.material.poisson_ratio", 0.3, origin="default", group="pipe"),
        ),
        "input_hash": "0123abcd",
        "version": "0.1.0",
    }
    return Results(**(parts | changes))


def settlement(change=lambda data: None, results=None):
    """The example's inputs, on results that need no solver."""
    data = pipebed.case_data(pipebed.load_case(EXAMPLES / "settlement.toml"))
    change(data)
    return with_provenance(results or Results(), pipebed.case_from_data(data))
