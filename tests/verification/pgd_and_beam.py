"""The screening formulas (the reference) beside an elastic beam case, for the pipe and soil of
`examples/pgd_screening.toml`. Where a formula's premise holds, the two agree. Along the pipe the formula is
first put on the true area, which is 3 % less than π D t. Case II is allowed 10 %, as it has the soil slip at
once where the springs take 5 mm. The stiff-pipe formula is not here: its premise, a pipe clamped at the
edges of the zone, does not hold in soil ([limits](../pgd_screening.md#limits)).
"""

from pipebed import analyse
from pipebed.api.load import case_from_data
from verification import Row
from verification.pgd_workbook import EXAMPLE

TITLE = "Screening formulas against the beam"
YOUNG = 29e6 * 6894.757293168361


def screened(**zone):
    case = {key: value for key, value in EXAMPLE.items() if key not in ("longitudinal", "transverse")}
    return analyse(case_from_data(case | zone)).checks[0].demand / 1e6


def solved(**movement):
    """The greatest stress, and the greatest from bending alone."""
    case = {
        "pipe": EXAMPLE["pipe"] | {"law": "elastic"},
        "route": {"unit": "m", "points": [{"x": 0}, {"x": 600}], "cover": EXAMPLE["cover"]},
        "soil": [EXAMPLE["soil"] | {"model": "ala"}],
        "analysis": {"self_weight": False},
        "stage": [{"name": "slide", "ground": [movement]}],
    }
    stage = analyse(case_from_data(case)).stage()
    assert stage.completed == 1
    bending = stage.stations["curvature"].max() * 0.3175 / 2
    return YOUNG * stage.extremes["max_strain"] / 1e6, float(YOUNG * bending / 1e6)


def rows():
    source = "Stress"
    for case, moved, tolerance in (("I", "0.5 m", 0.01), ("II", "0.05 m", 0.1)):
        formula = screened(longitudinal={"length": "144 m", "displacement": moved})
        # The stress goes with 1/A in Case I, and with its root in Case II.
        formula *= (12.5 / (12.5 - 0.3752)) ** (1 if case == "I" else 0.5)
        beam, _ = solved(shape="block", start="228 m", end="372 m", displacement=[moved, "0 m", "0 m"])
        yield Row(source, f"Along, Case {case}: 144 m moves {moved}", formula, beam, tolerance, unit="MPa")

    sideways = ["0 m", "0.3 m", "0 m"]
    formula = screened(transverse={"width": "100 m", "displacement": "0.3 m"})
    _, beam = solved(shape="cosine", centre="300 m", width="100 m", displacement=sideways)
    yield Row(source, "Across, flexible pipe: a cosine of 100 m moves 0.3 m", formula, beam, 0.01, unit="MPa")
