"""What a field's annotation allows, and the other ways in which people write the same thing."""

import re
import unicodedata
from collections.abc import Callable, Iterable, Mapping, Sequence
from contextlib import suppress
from dataclasses import dataclass, field
from functools import cache
from os import PathLike
from types import UnionType
from typing import Annotated, Any, Literal, Union, get_args, get_origin

from pydantic import BaseModel

from pipebed.record.values import Measure
from pipebed.units.parse import parse_quantity


@dataclass
class Form:
    """The alternatives of one annotation, with its unions and wrappers opened."""

    choices: list[Any] = field(default_factory=list)
    tables: list[type[BaseModel]] = field(default_factory=list)
    scalars: list[type] = field(default_factory=list)
    measure: Measure | None = None
    items: "Form | None" = None  # of a list
    length: int | None = None  # of a list, if fixed
    keys: "Form | None" = None  # of a table with free keys; `items` are then its values
    marks: list[Any] = field(default_factory=list)

    def add(self, annotation: Any, marks: Iterable[Any] = ()) -> "Form":
        origin, arguments, marks = get_origin(annotation), get_args(annotation), list(marks)
        self.marks += marks
        if measures := [mark.measure for mark in marks if hasattr(mark, "measure")]:
            self.measure = measures[-1]
        elif origin is Annotated:
            self.add(arguments[0], arguments[1:])
        elif origin in (Union, UnionType):
            for argument in arguments:
                self.add(argument)
        elif origin is Literal:
            self.choices += arguments
        elif origin in (tuple, list, set, frozenset, Sequence):
            self.items = self.items or Form()
            for argument in arguments:
                if argument is not ...:
                    self.items.add(argument)
            self.length = len(arguments) if origin is tuple and ... not in arguments else None
        elif origin in (dict, Mapping):
            self.keys, self.items = Form().add(arguments[0]), Form().add(arguments[1])
        elif isinstance(annotation, type) and issubclass(annotation, BaseModel):
            self.tables.append(annotation)
        elif annotation in (float, int, bool, str):
            self.scalars.append(annotation)
        return self

    def tags(self, key: str) -> list[Any]:
        """The choices for a key, such as `shape`, over all the tables that may stand here."""
        return [c for table in self.tables if key in forms(table) for c in forms(table)[key].choices]


@cache
def keys(model: type[BaseModel]) -> dict[str, str]:
    """From each field's name in Python to its key in a file."""
    return {name: info.alias or name for name, info in model.model_fields.items()}


@cache
def forms(model: type[BaseModel]) -> dict[str, Form]:
    """By key, and by name in Python."""
    by_name = {name: Form().add(info.annotation, info.metadata) for name, info in model.model_fields.items()}
    return by_name | {key: by_name[name] for name, key in keys(model).items()}


@cache
def fixed_tags(model: type[BaseModel]) -> dict[str, str]:
    """The keys that say which kind of table this is: those with one choice, which is also the default."""
    return {
        name: info.default
        for name, info in model.model_fields.items()
        if isinstance(info.default, str) and get_args(info.annotation) == (info.default,)
    }


_FILE_NAME = re.compile(r".*[^\s.]\.[A-Za-z]\w{1,6}\s*", re.DOTALL)
_QUANTITY = re.compile(r"[-+\d. ]+(mm|cm|km|ft|in)\s*")  # 5.ft is not a file


@cache
def file_keys(model: type[BaseModel]) -> tuple[str, ...]:
    """The keys whose lists may come from a file: points, readings, soil zones and layers."""
    return tuple(
        key
        for key in keys(model).values()
        if (items := forms(model)[key].items)
        and items.tables
        and (key in ("soil", "layer") or hasattr(items.tables[0], "is_row"))
    )


def is_file(given: Any) -> bool:
    if isinstance(given, str):
        return (
            len(given) < 1000 and _FILE_NAME.fullmatch(given) is not None and not _QUANTITY.fullmatch(given)
        )
    return "file" in given if isinstance(given, dict) else isinstance(given, PathLike)


def names_a_file(given: Any) -> bool:
    return any(map(is_file, given)) if isinstance(given, list | tuple) else is_file(given)


def _folded(choice: object) -> str:
    return re.sub(r"[\s_\-–]+", "", unicodedata.normalize("NFKC", str(choice))).casefold()


def chosen(given: Any, choices: Sequence[Any]) -> Any:
    """The choice meant, whatever its letter case, spaces and hyphens; else what was given."""
    if not isinstance(given, str) or given in choices:
        return given
    same = {choice for choice in choices if _folded(choice) == _folded(given)}
    return same.pop() if len(same) == 1 else given


Tidier = Callable[[Any], Any]


@cache
def tidiers(model: type[BaseModel]) -> dict[str, Tidier]:
    """For each key that needs one, a function that brings what was given into its usual form."""
    return {key: tidy for key, form in forms(model).items() if (tidy := _tidier(form))}


def _tidier(form: Form) -> Tidier | None:
    item = _tidier(form.items) if form.items else None
    numeric = form.measure is None and bool({float, int} & set(form.scalars)) and str not in form.scalars
    if not (form.choices or form.items or numeric or len(form.tables) > 1):
        return None
    only_a_list = form.items and not (form.keys or form.tables or form.choices or form.scalars or form.length)
    tags = {key: form.tags(key) for table in form.tables for key in forms(table) if form.tags(key)}

    def tidy(given: Any) -> Any:
        if isinstance(given, str):
            if only_a_list and form.items and form.items.choices:
                return tidy([given])
            given = chosen(given, form.choices)
            if numeric and given not in form.choices:
                with suppress(ValueError):
                    return parse_quantity(given, "number")
        elif isinstance(given, bool):
            # pydantic would read true as 1.
            return str(given).lower() if numeric and bool not in form.scalars else given
        elif isinstance(given, dict):
            if form.keys:
                return {chosen(k, form.keys.choices): item(v) if item else v for k, v in given.items()}
            if only_a_list and form.items and form.items.tables:
                return tidy([given])  # [soil] for [[soil]]
            return given | {key: chosen(given[key], tags[key]) for key in tags if key in given}
        elif form.items and not form.keys:
            if getattr(given, "ndim", 0):  # a numpy or pint array
                given = given.tolist()
            if item and isinstance(given, list | tuple):
                return [item(entry) for entry in given]
        return given

    return tidy


def takes_a_name(model: type[BaseModel]) -> bool:
    """Whether a word may stand for the table, as a grade does for a material."""
    return "_from_name" in model.__pydantic_decorators__.model_validators
