"""The codes of a drilled crossing: what each needs of the case, and the defaults that it brings."""

from math import inf
from typing import Any, Literal, NamedTuple, TypeVar

from pydantic import BaseModel

from pipebed.case.base.forms import forms
from pipebed.case.base.quantities import Quantity
from pipebed.kinds.hdd.pipe import BoredPipe, Polyethylene
from pipebed.sections.codes import prci
from pipebed.sections.grades import PSI
from pipebed.sections.polyethylene import GRADES, HOUR, LASTING

Code = Literal["nen3650", "prci", "f1962"]
Table = TypeVar("Table", bound=BaseModel)


class Practice(NamedTuple):
    title: str
    pull: str  # the name of its greatest pull among the derived values
    material: str | None = None  # the only family that it is for, if any
    slenderest: float = inf  # the greatest D/t that it covers
    keys: tuple[str, ...] = ()  # optional keys that are refused unless a code that lists them is chosen


PRACTICES: dict[Code, Practice] = {
    "nen3650": Practice("NEN 3650", "greatest_pull"),
    "prci": Practice("PRCI", "prci_pull", "steel", prci.THINNEST, ("checks.hydrofracture_factor",)),
    "f1962": Practice(
        "ASTM F1962",
        "f1962_pull",
        "polyethylene",
        keys=(
            "checks.hydrofracture_factor",
            "checks.collapse_factor",
            "pullback.hydrokinetic_pressure",
            "pipe.material.safe_pull_stress",
        ),
    ),
}
DEFAULT_CODES: tuple[Code, ...] = ("nen3650",)
SHARED_FACTORS = {"groundwater", "flotation"}  # the rest of [factors] is NEN 3650's alone

# By key and code. A code that is not named has the key's own default.
_PULLBACK: dict[str, dict[Code, Any]] = {
    "roller_friction": {"prci": 0.0},
    "wall_friction": {"prci": 0.3, "f1962": 0.3},
    "fluid_friction": {"prci": "0.025 psi", "f1962": "0 psi"},
}
_FLUID: dict[str, dict[Code, Any]] = {"unit_weight": {"prci": "12 lb/gal", "f1962": "14.71 kN/m3"}}
_STEEL: dict[str, dict[Code, Any]] = {
    "young_modulus": {"prci": "29000 ksi"},
    "thermal_expansion": {"prci": "6.5e-6 1/degF"},
}


def with_defaults(code: Code, pipe: BoredPipe, pullback: BaseModel, fluid: BaseModel) -> dict[str, Any]:
    """The three tables with that code's defaults filled in, by their keys in the case."""
    of_material = _STEEL
    if isinstance(pipe.material, Polyethylene):
        grade = GRADES[pipe.material.grade]
        of_material = {
            "short_term_modulus": {"f1962": f"{grade.modulus(12 * HOUR) / PSI:.0f} psi"},
            "long_term_modulus": {"f1962": f"{grade.modulus(LASTING) / PSI:.0f} psi"},
            "poisson_ratio": {"f1962": grade.poisson_ratio},
        }
    return {
        "pipe": pipe.model_copy(update={"material": _filled(pipe.material, of_material, code)}),
        "pullback": _filled(pullback, _PULLBACK, code),
        "fluid": _filled(fluid, _FLUID, code),
    }


def _filled(table: Table, defaults: dict[str, dict[Code, Any]], code: Code) -> Table:
    """A copy with the defaults, whose keys still count as not given."""
    found, kind = table.model_copy(), type(table)
    for key, by_code in defaults.items():
        if key not in table.model_fields_set or getattr(table, key) is None:
            value, measure = by_code.get(code, kind.model_fields[key].default), forms(kind)[key].measure
            vars(found)[key] = Quantity(measure).read(value) if measure and isinstance(value, str) else value
    return found
