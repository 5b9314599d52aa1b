"""Every input of a case, with its place and whether it was given."""

from collections.abc import Iterator
from functools import cache
from typing import Any, NamedTuple

from pydantic import BaseModel

from pipebed.case.base.forms import fixed_tags, forms, keys
from pipebed.record.values import Measure

_FIRST = ("name", "from", "to", "model", "shape")


class Input(NamedTuple):
    table: str  # its place, such as soil[2]
    key: str
    value: Any  # a number, a word, or a list of those or of rows
    measure: Measure
    given: bool
    owner: BaseModel

    @property
    def place(self) -> str:
        return f"{self.table}.{self.key}" if self.table else self.key


def inputs(model: BaseModel, table: str = "") -> Iterator[Input]:
    """A table's own keys, then the tables within it. Lists of points and readings stay whole."""
    kind, inner = type(model), []
    for name, key in in_order(kind):
        value, form = getattr(model, name), forms(kind)[name]
        place = f"{table}.{key}" if table else key
        given = name in model.model_fields_set or name in fixed_tags(kind)
        measure = form.measure or (form.items and form.items.measure) or "number"
        if value is None or value == () or value == "":
            continue
        if isinstance(value, BaseModel):
            inner.append((value, place))
        elif isinstance(value, dict):
            for word, entry in value.items():
                if isinstance(entry, BaseModel):
                    inner.append((entry, f"{place}.{word}"))
                else:
                    yield Input(table, f"{key}.{word}", entry, measure, given, model)
        elif isinstance(value, tuple) and isinstance(value[0], BaseModel) and not is_rows(value):
            inner += [(entry, f"{place}[{count}]") for count, entry in enumerate(value, 1)]
            if hasattr(value, "source"):
                yield Input(table, key, value, measure, given, model)
        else:
            yield Input(table, key, value, measure, given, model)
    for value, place in inner:
        yield from inputs(value, place)


@cache
def in_order(model: type[BaseModel]) -> list[tuple[str, str]]:
    """Names and keys, with those that say which table this is first."""
    return sorted(keys(model).items(), key=lambda pair: (*_FIRST, pair[1]).index(pair[1]))


def is_rows(value: tuple[Any, ...]) -> bool:
    return getattr(value[0], "is_row", False)
