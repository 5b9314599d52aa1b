"""A typed quantity to an SI number. The field's measure decides what a unit means."""

import math
import re
from functools import lru_cache
from numbers import Real
from typing import Any

from pipebed.record.values import Measure
from pipebed.units import names
from pipebed.units.measures import MEASURES, Shown
from pipebed.units.names import Unit
from pipebed.units.numbers import NUMBER, tidy, value_of

_LONGEST, _LARGEST = 100, 1e20
_WEIGHT = Unit(names.GRAVITY, (0, 1, -2, 0, 0))

_SPELLINGS = [
    (re.compile(pattern, re.IGNORECASE), plain)
    for pattern, plain in (
        (r"(?:delta_|Δ)?(?:deg(?:rees?)?[ _.]?|° ?)(celsius|fahrenheit|[cfkr])\b", r" °\1"),
        (r"°(celsius|fahrenheit)", r"\1"),
        (r"\bper\b", "/"),
        (r"\bsq\.? ?([a-z]+)", r"\g<1>2"),
        (r"\bcu\.? ?(ft|in|yd|m)\b", r"\g<1>3"),
        (r"/ ?\(?100 ?ft\^?2\)?", "/hundred_square_feet"),
        (r"\bus (?:survey )?f(?:ee|oo)?t\b", "ftus"),
        (r"\bm ?(?:h2o|wc)\b", "mwc"),
        (r"\bmpa[ .*-]?s\b", "cP"),
        (r"(?<=/m)'", ""),  # a running metre
    )
]
_FACTOR = re.compile(
    r" ?(?P<join>[/*.-]?) ?(?:(?P<name>[^\W\d]+|°[A-Za-z]?|[%‰'\"])|\((?P<group>[^()]+)\))"
    r"(?:(?:\^|\*\*)?(?P<power>-?[1-6]))?(?!\d)(?:\.(?=$|[/ -]))?"
)
_DATUM = re.compile(r"(bar|mbar|psi|[km]?pa)[ _]?\(?(g|a|gauge|abs)\)?", re.IGNORECASE)
_FEET_AND_INCHES = re.compile(
    r"(?:'|ft\.?|feet|foot) ?-? ?(?=\d)(.+?) ?(?:\"|in\.?|inch|inches)", re.IGNORECASE
)
_MINUTES = re.compile(r"° ?(\d\d?(?:\.\d+)?) ?'(?: ?(\d\d?(?:\.\d+)?) ?\")?")
_CHAINAGE_PREFIX = re.compile(r"^(?:kp|pk|ch|sta)[ .]*(?=\d+ ?\+)", re.IGNORECASE)

_NOUNS = {
    "small_length": "length",
    "line_load": "force per length",
    "soil_pressure": "pressure",
    "fluid_pressure": "pressure",
    "mud_weight": "unit weight",
    "soil_modulus": "modulus",
    "expansion": "coefficient of expansion",
}


def noun(measure: Measure) -> str:
    """The measure in a sentence: "a length"."""
    word = _NOUNS.get(measure, measure.replace("_", " "))
    return f"{'an' if word[0] in 'aeio' else 'a'} {word}"


def usual_units(measure: Measure) -> list[str]:
    return list(dict.fromkeys((MEASURES[measure].si.label, MEASURES[measure].us.label)))


@lru_cache(maxsize=4096)
def parse_quantity(text: str, measure: Measure) -> float:
    """Raises ValueError with the cause and the remedy."""
    if len(text) > _LONGEST:
        raise ValueError(f"{text[:30]!r}… is too long for a quantity. Give one number and its unit.")
    plain = _CHAINAGE_PREFIX.sub("", tidy(text))
    number = NUMBER.match(plain)
    rest = plain[number.end() :].strip() if number else ""
    if not number or re.match(r"[-+*^,.:]|\d(?!/\D)|/ ?\d(?!00 ?ft)", rest):
        raise ValueError(
            f"{text!r} is not a number with a unit. Write one number and then its unit, such as "
            f'"1.5 {usual_units(measure)[0]}".'
        )
    value = value_of(number)
    if not rest and measure != "number":
        if value == 0 and measure != "temperature":
            return 0.0
        raise ValueError(_needs_unit(plain, value, measure))
    if number["station"]:
        if measure != "length":
            raise ValueError(f"{text!r} is a chainage, but {noun(measure)} is needed. Write a plain number.")
        rest = "m" if rest.lower() == "km" and len(number["plus"]) == 3 else rest
        if rest.lower() in ("km", "mi", "mile", "miles"):
            raise ValueError(f'{text!r} is not a usual chainage. Write it as "1+250 m" or "12+50 ft".')
    sign = -1 if number["sign"] == "-" else 1
    if (inches := _FEET_AND_INCHES.fullmatch(rest)) and (part := NUMBER.fullmatch(inches[1])):
        value, rest = 12 * value + sign * value_of(part), "in"
    elif minutes := _MINUTES.fullmatch(rest):
        value, rest = value + sign * (float(minutes[1]) / 60 + float(minutes[2] or 0) / 3600), "°"
    unit = parse_unit(rest, measure)
    value = value * unit.size + unit.zero
    if abs(value) > _LARGEST or 0 < abs(value) < 1 / _LARGEST:
        raise ValueError(f"{text!r} is beyond any real size. Check its exponent.")
    return value + 0.0


def _needs_unit(plain: str, value: float, measure: Measure) -> str:
    if measure == "ratio":
        return (
            f"{plain} has no unit, so it may be a fraction or a percentage. "
            f'Write "{100 * value:g} %" or "{plain} %", whichever you mean.'
        )
    choices = " or ".join(f'"{plain} {unit}"' for unit in usual_units(measure))
    return f"{plain} has no unit, and {noun(measure)} needs one. Write it in quotes, such as {choices}."


@lru_cache(maxsize=1024)
def parse_unit(text: str, measure: Measure) -> Shown:
    """What a unit means for this measure: SI = number × size + zero. Raises ValueError."""
    plain, zero = tidy(text), 0.0
    if datum := _DATUM.fullmatch(plain):
        absolute = datum[2].lower().startswith("a")
        if measure == "pressure" or (measure in ("soil_pressure", "fluid_pressure") and not absolute):
            plain, zero = datum[1], -names.ATMOSPHERE if absolute else 0.0
    for pattern, spelling in _SPELLINGS:
        plain = pattern.sub(spelling, plain).strip()
    advice = f"Use a unit such as {' or '.join(usual_units(measure))}."
    if measure == "number":
        advice = "Give the number alone."
    found = _product(plain) if len(plain) <= _LONGEST else None
    if found is None:
        raise ValueError(f"{text!r} is not a known unit for {noun(measure)}. {advice}")
    wanted = _product(MEASURES[measure].base)
    assert wanted is not None
    readings = [found]
    if found.dimension[0] == 1:  # a mass stands for its weight, and a unit weight for its density
        if measure == "density":
            readings.append(found.times(_WEIGHT, -1))
        else:
            readings.append(found.times(_WEIGHT))
    if measure == "curvature":
        readings.append(found.times(Unit(1, names.ANGLE), -1))
    if measure == "temperature":
        zero = names.ZEROS.get(plain.lower(), 0.0)
        readings = readings if plain.lower() in names.UNITS else []
    for reading in readings:
        if reading.dimension == wanted.dimension:
            return Shown(text, reading.size / wanted.size, zero)
    raise ValueError(f"{text!r} is not a unit of {noun(measure).partition(' ')[2]}. {advice}")


def _product(text: str) -> Unit | None:
    """All that follows a slash is below the line, as in kg/m·s."""
    text = re.sub(r"^1 ?(?=/)", "", text.replace(" ** ", "^"))
    product, below, at = Unit(1.0), False, 0
    while at < len(text):
        factor = _FACTOR.match(text, at)
        if not factor or (at == 0 and factor["join"] not in ("", "/")):
            return None
        parts = [_product(factor["group"])] if factor["group"] else _word(factor["name"])
        below, at = below or factor["join"] == "/", factor.end()
        for count, part in enumerate(parts, 1):
            if part is None:
                return None
            power = int(factor["power"] or 1) if count == len(parts) else 1
            product = product.times(part, -power if below else power)
    return product if 1e-40 < product.size < 1e40 else None


def _word(word: str) -> list[Unit | None]:
    """One unit, or two that are written as one word, as in kNm."""
    if unit := names.unit_named(word):
        return [unit]
    pairs = (
        {names.FORCE, names.LENGTH},
        {names.MASS, names.LENGTH},
        {names.PRESSURE, names.TIME},
    )
    # The longest first part wins: lbft is lb·ft, and MNm is not m·Nm.
    for cut in range(len(word) - 1, 0, -1):
        first, second = names.UNITS.get(word[:cut].lower()), names.UNITS.get(word[cut:].lower())
        if first and second and {first.dimension, second.dimension} in pairs and word[0] not in "mM":
            return [first, second]
    if word[:2].lower() == "mn" and word[2:].lower() in ("m", "mm"):
        return [names.unit_named(word[:2]), names.unit_named(word[2:])]
    return [names.unit_from_pint(word)]


def quantity_text(given: object, measure: Measure) -> str:
    """What was given for a quantity, as text: a string, a bare number, or a quantity of any pint registry."""
    if isinstance(given, str):
        return given
    if hasattr(given, "to_base_units") and isinstance(getattr(given, "magnitude", None), Real):
        return _pint_text(given, measure)
    if isinstance(given, Real) and not isinstance(given, bool):
        return str(given)
    example = f"1.5 {usual_units(measure)[0]}"
    raise ValueError(f'This must be {noun(measure)}. Write one number with its unit, such as "{example}".')


def _pint_text(given: Any, measure: Measure) -> str:
    """In its own unit where we read that as its registry does, and otherwise in base units."""
    own = f"{float(given.magnitude)!r} {given.units:~C}".strip()
    if measure in ("temperature", "temperature_change"):
        return own
    base = given.to_base_units()
    text = f"{float(base.magnitude)!r} {base.units:~C}".strip()
    if measure == "ratio" and base.unitless:
        text = f"{100 * float(base.magnitude):.15g} %"
    try:
        value = parse_quantity(text, measure)
    except ValueError:
        parse_quantity(own, measure)  # its message is the clearer one
        raise
    try:
        return own if math.isclose(parse_quantity(own, measure), value, rel_tol=1e-12) else text
    except ValueError:
        return text
