"""An input of a case by its key, such as soil[1].friction_angle, and the values that it can take."""

import json
import re
from copy import deepcopy
from dataclasses import dataclass
from typing import Any, NamedTuple

from pydantic import BaseModel

from pipebed.api.load import case_data
from pipebed.case.base.forms import Form, chosen, forms, is_file, keys
from pipebed.case.base.inputs import inputs
from pipebed.case.base.problems import expected, wrong_choice
from pipebed.case.base.quantities import Quantity
from pipebed.record.errors import nearest, place_of
from pipebed.record.values import Measure
from pipebed.units.measures import shown

Steps = tuple[str | int, ...]  # keys, and indices from 0
Cell = float | str | bool

_KEY = re.compile(r"\w+(?:\[\d{1,9}\])*(?:\.\w+(?:\[\d{1,9}\])*)*")
_NOT_INPUTS = ("kind", "format", "title", "units")


class Setting(NamedTuple):
    typed: Any  # as it stands in the case
    cell: Cell  # as it stands in the table: an SI number, or words


@dataclass(frozen=True)
class Address:
    """Its methods raise ValueError with the cause and the remedy."""

    key: str
    steps: Steps
    form: Form

    @property
    def measure(self) -> Measure:
        return self.form.measure or "number"

    @property
    def continuous(self) -> bool:
        return self.form.measure is not None or float in self.form.scalars

    @property
    def numeric(self) -> bool:
        return self.continuous or int in self.form.scalars

    def number(self, given: Any, measure: Measure | None = None) -> float:
        if isinstance(given, bool | list | tuple | dict):
            raise ValueError(f"This is not a value of {self.key}. Give {expected(self.form)}.")
        return float(Quantity(measure or self.measure).read(given))

    def at(self, number: float) -> Setting:
        """Rounded, so that a row of the table can be typed into the case and run again."""
        unit = shown(self.measure, "SI")
        digits = 12 if self.measure in ("length", "number") else 8  # grid coordinates need them
        text = f"{(number - unit.zero) / unit.size + 0.0:.{digits}g}"
        if self.form.measure:
            return Setting(f"{text} {unit.label}".strip(), float(text) * unit.size + unit.zero)
        if self.continuous:
            return Setting(float(text), float(text))
        if not float(text).is_integer():
            raise ValueError(f"{self.key} is a whole number, and {text} is not. Give whole numbers.")
        return Setting(round(number), float(round(number)))

    def read(self, given: Any) -> Setting:
        """Only the sort of value is checked. Whether it suits the rest of the case shows in its row."""
        form, given = self.form, chosen(given, self.form.choices)
        if bool in form.scalars and str(given).lower() in ("true", "false"):
            return Setting(*[str(given).lower() == "true"] * 2)
        if given in form.choices:
            return Setting(given, given if isinstance(given, str) else float(given))
        if isinstance(given, list | tuple | dict) or not self.numeric:
            if form.tables or form.items:
                if _names_a_file(given):
                    raise ValueError("A sweep cannot change the files that a case reads. Give the values.")
                return Setting(given, given if isinstance(given, str) else _in_words(given))
            if str in form.scalars and isinstance(given, str):
                return Setting(given, given)
            problem = wrong_choice("", given, form.choices, expected(form))
            raise ValueError(f"{problem.cause} {problem.remedy}")
        number = self.number(given)
        return Setting(given, number) if form.measure and isinstance(given, str) else self.at(number)


def _in_words(given: Any) -> str:
    return json.dumps(given, ensure_ascii=False, default=str).replace('"', "")


def _names_a_file(given: Any) -> bool:
    inner = given.values() if isinstance(given, dict) else given if isinstance(given, list | tuple) else ()
    return is_file(given) or any(map(_names_a_file, inner))


def find(key: str, case: BaseModel, data: dict[str, Any]) -> Address:
    """Raises ValueError. Adds to the case's `data` the default tables and lists that lead to the input."""
    key = "".join(key.split())
    if not _KEY.fullmatch(key):
        raise ValueError(f"{key[:80]!r} is not a key. Write it as in soil[1].friction_angle.")
    if key in _NOT_INPUTS:
        raise ValueError(f"`{key}` cannot be varied. Choose an input of the analysis.")
    steps = [word or int(index) - 1 for word, index in re.findall(r"(\w+)|\[(\d+)\]", key)]
    value: Any = case
    held: Any = data
    form = Form(tables=[type(case)])
    for depth, step in enumerate(steps):
        above, rest = place_of(steps[:depth]), steps[depth + 1 :]
        default: Any = None
        if isinstance(step, int):
            _require_entry(above, step, value, form)
            value, form = value[step], form.items or form
        elif isinstance(value, tuple) and value:
            meant = place_of([*steps[:depth], 0, *steps[depth:]])
            raise ValueError(f"`{above}` is a list, counted from 1. Did you mean `{meant}`?")
        elif form.keys and form.items:
            if form.keys.choices and step not in form.keys.choices:
                raise _unknown(steps, depth, [str(choice) for choice in form.keys.choices], case)
            value, form = (value or {}).get(step), form.items
        else:
            tables = [type(value)] if isinstance(value, BaseModel) else form.tables
            if len(tables) != 1:
                raise ValueError(
                    f"`{above}` is not a table in this case. Give it there, or vary it as a whole."
                )
            names = {key: name for name, key in keys(tables[0]).items()}
            if step not in names:
                raise _unknown(steps, depth, list(names), case)
            owner, form = value, forms(tables[0])[step]
            value = getattr(owner, names[step]) if isinstance(owner, BaseModel) else None
            if rest and isinstance(value, BaseModel | tuple | dict):
                default = case_data(owner.model_copy(update={names[step]: value}))[step]
        if rest:
            if isinstance(step, str) and not isinstance(held.get(step), dict | list):
                held[step] = {} if default is None else default
            held = held[step]
    return Address(place_of(steps), tuple(steps), form)


def _require_entry(above: str, index: int, value: Any, form: Form) -> None:
    if not isinstance(value, tuple) or not value:
        remedy = "Give it in the case first." if form.items else "Leave out the brackets."
        raise ValueError(f"`{above}` has no entries in this case. {remedy}")
    if not 0 <= index < len(value):
        raise ValueError(
            f"There is no `{above}[{index + 1}]`. Count from 1; the last is `{above}[{len(value)}]`."
        )


def _unknown(steps: list[Any], depth: int, known: list[str], case: BaseModel) -> ValueError:
    cause = f"The case has no input `{place_of(steps)}`."
    elsewhere = [one.place for one in inputs(case) if one.key == steps[-1]]
    near = nearest(steps[depth], known)
    meant = place_of([*steps[:depth], near, *steps[depth + 1 :]]) if near else ""
    if elsewhere and meant not in elsewhere:
        meant = "` or `".join(elsewhere[:3])
    if meant:
        return ValueError(f"{cause} Did you mean `{meant}`?")
    return ValueError(
        f"{cause} The keys of `{place_of(steps[:depth]) or 'the case'}` are: {', '.join(known)}."
    )


def put(data: dict[str, Any], steps: Steps, value: Any) -> None:
    held: Any = data
    for step in steps[:-1]:
        held = held[step]
    held[steps[-1]] = deepcopy(value)
