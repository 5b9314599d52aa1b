"""Steel grades by name."""

from typing import NamedTuple

PSI = 6894.757293168361


class Grade(NamedTuple):
    yield_strength: float
    tensile_strength: float
    ramberg_osgood: tuple[float, float] | None = None  # n and r: the PGD worked example's Table B3


# API 5L / ISO 3183 specified minima: US name, yield and tensile strength in ksi, SI name, the same in MPa.
_LINE_PIPE = (
    ("B", 35, 60, "L245", 245, 415, (10.0, 100.0)),
    ("X42", 42, 60, "L290", 290, 415, (15.0, 32.0)),
    ("X46", 46, 63, "L320", 320, 435, None),
    ("X52", 52, 66, "L360", 360, 460, (9.0, 10.0)),
    ("X56", 56, 71, "L390", 390, 490, None),
    ("X60", 60, 75, "L415", 415, 520, (10.0, 12.0)),
    ("X65", 65, 77, "L450", 450, 535, None),
    ("X70", 70, 82, "L485", 485, 570, (5.5, 16.6)),
    ("X80", 80, 90, "L555", 555, 625, None),
)

GRADES: dict[str, Grade] = {
    **{name: Grade(fy * 1e3 * PSI, fu * 1e3 * PSI, curve) for name, fy, fu, *_, curve in _LINE_PIPE},
    **{name: Grade(fy * 1e6, fu * 1e6, curve) for _, _, _, name, fy, fu, curve in _LINE_PIPE},
    # EN 10216, EN 10217 and EN 10025, for walls up to 16 mm.
    "P235": Grade(235e6, 360e6),
    "S235": Grade(235e6, 360e6),
    "S355": Grade(355e6, 470e6),
}
