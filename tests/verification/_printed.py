"""The values of a worked example, as printed and as corrected, from a table in tests/data."""

import csv
from typing import NamedTuple

from common import DATA

from verification import Row, rounding

# Each unit of the tables: its size in SI, and its name on the page.
UNITS = {
    **{name: (size, name) for name, size in {"": 1, "m": 1, "mm": 1e-3, "K": 1, "%": 0.01}.items()},
    **{
        name: (size, name) for name, size in {"Pa": 1, "kPa": 1e3, "bar": 1e5, "MPa": 1e6, "GPa": 1e9}.items()
    },
    **{name: (size, name) for name, size in {"kN": 1e3, "kN/m": 1e3, "N/m": 1, "N/m/m": 1}.items()},
    "deg": (0.017453292519943295, "°"),
    "m^2": (1, "m²"),
    "mm^2": (1e-6, "mm²"),
    "mm^4": (1e-12, "mm⁴"),
    "m^4/m": (1, "m⁴/m"),
    "mm^4/mm": (1e-9, "mm⁴/mm"),
    "mm^3/mm": (1e-6, "mm³/mm"),
    "N/mm^3": (1e9, "N/mm³"),
    "kN/m^3": (1e3, "kN/m³"),
    "kg/m^3": (1, "kg/m³"),
    "kN*m": (1e3, "kN·m"),
    "N*mm/mm": (1, "N·mm/mm"),
}


class Line(NamedTuple):
    name: str
    unit: str
    printed: float | str
    correct: float | str
    mistakes: str

    def _row(self, source, reference, ours, tolerance, **more):
        size, unit = UNITS[self.unit]
        ours = ("PASS" if ours else "FAIL") if isinstance(ours, bool) else ours / size
        return Row(source, self.name.replace("_", " "), reference, ours, tolerance, unit=unit, **more)

    def corrected(self, source, ours, tolerance):
        numbers = self.mistakes.split()
        reason = f"Mistake{'s' * (len(numbers) > 1)} {', '.join(numbers)}" if numbers else ""
        return self._row(source, self.correct, ours, tolerance, printed=self.printed, reason=reason)

    def as_printed(self, source, ours):
        """To the last printed digit, or to 0.1 %."""
        digit = 0.0 if isinstance(self.printed, str) else rounding(self.printed)
        return self._row(source, self.printed, ours, 0.001, absolute=digit)


def lines(name):
    def number(cell):
        return cell if cell in ("PASS", "FAIL", "") else float(cell)

    rows = list(csv.reader((DATA / name).read_text(encoding="utf-8").splitlines()[2:]))
    return {row[0]: Line(*row[:2], number(row[2]), number(row[3]), row[4]) for row in rows}
