"""The opening table of docs/verification.md: what pipebed does, and the best evidence for each part."""

from typing import NamedTuple

MEASURED, PROGRAM, CLOSED, EXAMPLE, OWN = (
    "**Measurement**",
    "Another program",
    "Closed form",
    "Worked example",
    "*Only our own calculation*",
)


class Capability(NamedTuple):
    """`rows` is a regular expression. It picks rows of `module` by "source: quantity", and all by default.

    The worst difference is relative, unless `unit` is given: a figure that is printed with few digits is
    better compared in its own unit. Evidence that is a test, and has no rows, has no `module`.
    """

    name: str
    evidence: str
    against: str
    module: str = ""
    rows: str = ""
    unit: str | None = None


C = Capability
GROUPS = {
    "The pipe as a beam": (
        C("Faults, slides, settlement and heat", PROGRAM, "OpenSees", "beam_other_programs", "^OpenSees"),
        C(
            "Large strain at a fault",
            PROGRAM,
            "A published shell model",
            "beam_other_programs",
            "strain, shell",
        ),
        C("Elastic pipework with bends", PROGRAM, "Code_Aster", "beam_other_programs", "^Hovgaard"),
        C("Tees and branches", PROGRAM, "OpenSees", "beam_branches", "^OpenSees"),
        C(
            "Linear springs, spans, torsion and large rotation",
            CLOSED,
            "Hetényi, Fourier and beam theory",
            "beam_closed_forms",
            "^(Hetényi|Gaussian|Cantilever|Spans|Restrained)",
        ),
        C("Buckling load of straight pipe", CLOSED, "Euler and Hetényi", "beam_closed_forms", "^Buckling"),
        C("Props, and soil that is dug out", CLOSED, "Beam theory", "beam_history", "^(A prop|30 m)"),
        C("Lateral buckling on the ground", CLOSED, "Hobbs' third mode", "beam_history", "^Hobbs"),
        C("Upheaval over an imperfection", OWN, "`tests/beam/test_stops.py`"),
        C("Strain from a surveyed shape", OWN, "`tests/movement/test_measured.py`"),
        C("Valves, joints, supports and cushions", CLOSED, "Beam theory", "beam_fittings"),
    ),
    "The cross-section": (
        C(
            "Bending resistance under pressure",
            MEASURED,
            "Six full-scale tests",
            "full_scale_bending",
            r"σ_h 0\.",
        ),
        C(
            "Bending resistance of a cold bend without pressure",
            MEASURED,
            "Two full-scale tests; **unsafe**",
            "full_scale_bending",
            "σ_h 0 f_y",
        ),
        *(
            C(f"Peak moment, `{law}` law", PROGRAM, "CalculiX", "solid_model", f"peak moment.*: {words}$")
            for law, words in (("annex_a", "Annex A"), ("fibre", "fibres"), ("tube", "tube"))
        ),
        C("Ovalisation of straight pipe, `tube` law", PROGRAM, "CalculiX", "solid_model", "^Straight.*: a$"),
        C(
            "Moment of a bend past yield",
            PROGRAM,
            "CalculiX",
            "solid_model",
            "^(Bends past yield:(?! the)|A bend out)",
        ),
        C(
            "Ovalisation of a bend past yield, where too low",
            PROGRAM,
            "CalculiX, to which it was fitted",
            "solid_model",
            "lowest ovalisation",
        ),
        C("Ovalisation and hoop strain of an elastic bend", PROGRAM, "CalculiX", "solid_model", "^Elastic"),
        C(
            "Ring coefficients",
            EXAMPLE,
            "Tables of NEN 3650-1 and EN 1993-4-3",
            "ring_coefficients",
            unit="",
        ),
        C(
            "Ring stress and deflection",
            EXAMPLE,
            "The corrugated-pipe design calculation, corrected",
            "ring_corrugated",
            "corrected",
        ),
    ),
    "The ground": (
        C("ALA soil springs", EXAMPLE, "The ALA guideline's example", "soil_springs", "^ALA guideline"),
        C("NEN 3650 springs in a trench", OWN, "`tests/ground/test_nen3650.py`"),
        C(
            "NEN 3650 subgrade moduli in a bore",
            PROGRAM,
            "One D-Geo Pipeline calculation",
            "soil_bore",
            "elastic shape",
        ),
        C(
            "Earth and traffic load on the pipe",
            EXAMPLE,
            "The ALA guideline's examples",
            "ring_hand_examples",
        ),
        C("Soil from cone penetration tests", OWN, "`tests/ground/test_cone_tests.py`"),
        C("A pipe over a tunnel", CLOSED, "A Fourier solution", "ground_movement", "tunnel"),
        C("Stress under an embankment", PROGRAM, "D-Settlement", "ground_movement", "fill"),
        C("Settlement of layers; mining, excavations and waves", OWN, "`tests/movement/test_causes.py`"),
    ),
    "Code checks": (
        C("EN 1993-4-3 and NEN 3650 checks of a beam", OWN, "`tests/beam/test_checks.py`"),
        C(
            "ASME B31.4 and B31.8",
            EXAMPLE,
            "A textbook and two worksheets",
            "design_codes",
            "^(Peng|.*B31.8)",
        ),
        C(
            "Stress factors of bends and tees",
            EXAMPLE,
            "Three worksheets",
            "design_codes",
            "^(.*D300|A welding)",
        ),
        C("Flotation, and a span as a column", OWN, "`tests/beam/test_stability_checks.py`"),
        C("CSA Z662", OWN, "`tests/codes/test_stress_codes.py`"),
        C("Fatigue", OWN, "`tests/codes/test_fatigue.py`"),
        C("Pressure rating of polyethylene", EXAMPLE, "The PE100+ Association", "design_codes", "^PE100"),
        C("Other checks of polyethylene", OWN, "`tests/codes/test_polyethylene.py`"),
    ),
    "Drilled crossings": (
        C("Pulling force by NEN 3650", PROGRAM, "One D-Geo Pipeline calculation", "hdd_crossing", "^Pulling"),
        C(
            "Stresses by NEN 3650",
            PROGRAM,
            "The same calculation",
            "hdd_crossing",
            "^Stresses.*(σ|hoop)",
            "MPa",
        ),
        C(
            "Least pressure of the drilling fluid",
            PROGRAM,
            "The same calculation",
            "hdd_crossing",
            "^Least",
            "kPa",
        ),
        C(
            "Greatest pressure of the drilling fluid",
            PROGRAM,
            "The same calculation, to which it was fitted",
            "hdd_crossing",
            "^Greatest",
        ),
        C(
            "Pulling force and checks by PRCI and ASTM F1962",
            OWN,
            "Four crossings",
            "hdd_us_practice",
            "^(?!24 in PE of)",
        ),
        C("Hydrofracture in North American practice", OWN, "`tests/hdd/test_us_practice.py`"),
        C("A bore in rock", OWN, "`tests/hdd/test_rock.py`"),
        C("Radii of a bore as it was drilled", OWN, "`tests/hdd/test_survey.py`"),
        C("The pipe as a beam in the hole", CLOSED, "Hetényi and the capstan formula", "hdd_beam"),
    ),
    "Hand methods": (
        C("Road crossing", EXAMPLE, "The road crossing assessment, corrected", "road_crossing", "corrected"),
        C(
            "Flexible pipe to AS/NZS 2566.1",
            EXAMPLE,
            "The AS/NZS 2566.1 worked example, corrected",
            "flexible_pipe",
            "corrected",
        ),
        C(
            "Screening of slides",
            EXAMPLE,
            "The PGD worked example, corrected",
            "pgd_workbook",
            "^The example",
        ),
        C("The simplified method of EN 1993-4-3", OWN, "`tests/ring/test_simplified_limits.py`"),
    ),
}
CAPABILITIES = [one for group in GROUPS.values() for one in group]
