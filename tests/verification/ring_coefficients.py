"""pipebed takes its ring coefficients from closed forms, and the standards tabulate them to three decimals.
The tolerance of 0.0015 covers that rounding and the tables' own scatter: cells that symmetry makes equal
differ by 0.001. Table D.1 was read from a scan, so most of its wrong cells may be faults of the scan.
Their reference is an independent evaluation of thin-ring theory.
"""

import csv
from math import radians

from common import DATA

from pipebed.sections.ring import coefficients
from verification import Row

TITLE = "Ring coefficients"
TOLERANCE = 0.0015
IN_FULL = True

# Exchanging α and β exchanges top and bottom, so most wrong cells have a sound twin.
TWIN = "The cell with α and β exchanged, which must be equal, agrees with the reference."
MISPRINTS = {
    ("Kb", 30, 0): (0.317, TWIN),
    ("Kb", 60, 0): (0.312, TWIN),
    ("Kb", 120, 150): (0.134, "Off the smooth run of its neighbours; its twin is misread too."),
    ("Kb", 120, 180): (0.131, TWIN),
    ("Kb", 180, 0): (0.294, TWIN),
    ("Kb", 180, 30): (0.234, TWIN),
    ("Kt", 60, 120): (0.194, TWIN),
    ("Kt", 150, 90): (0.140, TWIN),
    ("Kt", 150, 120): (0.134, "Off the smooth run of its neighbours; its twin is misread too."),
    ("Kt", 180, 150): (0.1265, TWIN),
    ("Ks", 30, 0): (-0.180, TWIN),
    ("Ks", 120, 120): (-0.140, "Repeats the magnitude of the cell beside it."),
    ("Ks", 180, 30): (-0.152, TWIN),
    ("Ks", 180, 180): (-0.125, "A load over the full width gives exactly −1/8."),
    ("ky", 60, 60): (0.127, "Must be twice the indirect coefficient at 60°, which Table A.1 gives as 0.064."),
    ("ky", 120, 0): (0.122, TWIN),
}


def _read(name):
    return csv.DictReader((DATA / name).read_text(encoding="utf-8").splitlines()[1:])


def _row(source, symbol, angles, printed, ours):
    reference, reason = MISPRINTS.get((symbol, *angles), (float(printed), ""))
    quantity = f"{symbol} at {', '.join(f'{angle}°' for angle in angles)}"
    return Row(source, quantity, reference, ours, absolute=TOLERANCE, printed=float(printed), reason=reason)


def rows():
    for line in _read("ring_table_d1.csv"):
        angles = int(line["alpha"]), int(line["beta"])
        k = coefficients(*map(radians, angles), 0.0)
        for symbol, ours in zip(("Kb", "Kt", "Ks", "ky"), (*k.direct, k.k_yd), strict=True):
            yield _row("NEN 3650-1 Table D.1, by α and β", symbol, angles, line[symbol], ours)
    for line in _read("ring_table_a1.csv"):
        if line["gamma"]:
            source, angles = "EN 1993-4-3 Table A.1, indirect load, by γ", (int(line["gamma"]),)
            k = coefficients(0.0, 0.0, radians(angles[0]))
            ours = {"ky": k.k_yi, "km": k.k_mi}
        else:
            source = "EN 1993-4-3 Table A.1, direct load, by α and β"
            angles = int(line["alpha"]), int(line["beta"])
            k = coefficients(*map(radians, angles), 0.0)
            ours = {"ky": k.k_yd, "km": k.k_md}
        for symbol, value in ours.items():
            yield _row(source, symbol, angles, line[symbol], value)
