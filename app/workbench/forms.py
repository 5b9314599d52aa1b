"""The form of one part of a case, from the case models, as plain data for static/form.js."""

import re
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field
from typing import Any, NamedTuple

from pydantic.fields import FieldInfo

from pipebed.api.analyse import case_model
from pipebed.case.base.file import File
from pipebed.case.base.forms import Form, chosen, file_keys, fixed_tags, forms, is_file, keys
from pipebed.case.base.problems import expected
from pipebed.catalogue import KINDS
from pipebed.output.vocabulary import term
from pipebed.record.errors import InputProblem
from pipebed.sections.grades import GRADES
from pipebed.units.measures import UnitSystem
from pipebed.workbench import shapes
from pipebed.workbench.cells import Column, text_of, unit_of
from pipebed.workbench.edits import Keys, value_at
from pipebed.workbench.shapes import Model, Shape, label_of

GENERAL = ""  # the part that holds the keys outside any table
PAGE = 25  # rows of a grid that are shown at once
_FEW = 8  # keys: a table of no more shows them all
_TEXT = Form(scalars=[str])
Node = dict[str, Any]


class Slot(NamedTuple):
    """What stands behind a field or a grid."""

    keys: Keys
    form: Form
    value: Any
    unit: str = ""
    shapes: Sequence[Shape] = ()
    shown: Sequence[Column] = ()
    every: Sequence[Column] = ()
    default: Any = None


@dataclass
class View:
    """What a user has opened."""

    part: str | None = None
    rows: dict[str, int] = field(default_factory=dict)  # the chosen row of each list
    whole: set[str] = field(default_factory=set)  # the tables that show all their keys
    touched: set[str] = field(default_factory=set)  # fields stay in sight when they are emptied
    columns: dict[str, set[str]] = field(default_factory=dict)  # that each grid has shown

    def go_to(self, place: str) -> None:
        self.part = re.split(r"[.\[]", place)[0]
        self.touched.add(place)
        for entry in re.finditer(r"\[(\d+)\]", place):
            self.rows[place[: entry.start()]] = int(entry[1]) - 1


def model_of(data: dict[str, Any]) -> Model:
    kind = chosen(data.get("kind"), list(KINDS))
    return case_model(kind if isinstance(kind, str) and kind in KINDS else "beam")


def _within(place: str, outer: str) -> bool:
    return not outer or place == outer or place.startswith((f"{outer}.", f"{outer}["))


def _joined(place: str, key: str) -> str:
    return f"{place}.{key}" if place else key


class Forms:
    """`tree` is what the browser draws; `slots` say what each of its places stands for."""

    def __init__(self, data: dict[str, Any], problems: Sequence[InputProblem], view: View) -> None:
        self.slots: dict[str, Slot] = {}
        self._data, self._view, self._problems = data, view, problems
        self._left = list(problems)  # each is told once, as near to its cause as can be
        self._units: UnitSystem = "US" if chosen(data.get("units"), ["US"]) == "US" else "SI"
        model = model_of(data)
        parts = [key for key in keys(model).values() if not shapes.is_plain(forms(model)[key])]
        parts = [key for key in parts if key != "title_block"]
        part = parts[0] if view.part is None else view.part if view.part in parts else GENERAL
        if part:
            node = self._field(model, part, (part,), part, data.get(part))
        else:
            general = {key: value for key, value in data.items() if key not in parts}
            self._left = [one for one in problems if not any(_within(one.place, key) for key in parts)]
            self._left = [one for one in self._left if one.place]
            node = self._node("", "General") | self._table(model, (), "", general, {*parts, "format", "kind"})
            node["problems"] = self._claim("")
        wrong = {re.split(r"[.\[]", one.place)[0] for one in problems if one.place}
        tabs = [{"key": GENERAL, "label": "General", "given": True, "bad": bool(wrong - set(parts))}]
        tabs += [{"key": key, "label": _tab(key), "given": key in data, "bad": key in wrong} for key in parts]
        self.tree = {"tabs": tabs, "part": part, "node": node}

    def _claim(self, place: str) -> list[str]:
        mine = [one for one in self._left if _within(one.place, place)]
        self._left = [one for one in self._left if one not in mine]
        return [
            ": ".join(filter(None, (_source(one), _rest(one.place[len(place) :]), one.cause)))
            + f" {one.remedy}"
            for one in mine
        ]

    def _is_wrong(self, place: str) -> bool:
        return any(_within(one.place, place) for one in self._problems)

    @staticmethod
    def _node(place: str, label: str, about: str = "") -> Node:
        return {"place": place, "label": label, "help": _sentence(about)}

    def _field(
        self, model: Model, key: str, at: Keys, place: str, value: Any, outer: Form | None = None
    ) -> Node:
        form = forms(model)[key]
        name = next(name for name, one in keys(model).items() if key in (name, one))
        info = model.model_fields[name]
        takes_file = key in file_keys(model)
        if outer and key == shapes.tag_of(outer):
            form, info = Form(choices=outer.tags(key)), FieldInfo()
        node = self._node(place, label_of(place), info.description or "")
        node |= {"symbol": term(place)[1], "required": info.is_required(), "given": value is not None}
        node |= self._value(form, at, place, value, _default(info), takes_file)
        if "parts" in node:
            node["parts"] = _parts(node["help"], len(node["parts"]))
        node["file"] = takes_file or key == "file"
        node["help"] = node["help"] or node.pop("about", "")
        if node["widget"] == "value" and form.measure:
            node["help"] = (
                f"{node['help']} Give {expected(Form(form.choices, measure=form.measure))}.".strip()
            )
        return node | {"problems": self._claim(place)}

    def _value(self, form: Form, at: Keys, place: str, value: Any, default: Any, takes_file: bool) -> Node:
        others = shapes.other_shapes(form, value, takes_file)
        widget, items = shapes.widget_of(form, value), form.items or _TEXT
        node: Node = {"widget": widget, "shapes": [shape.label for shape in others]}
        unit = self.slots[place].unit if place in self.slots else ""  # as in the grid above it
        self.slots[place] = Slot(at, form, value, default=default)
        if takes_file and is_file(value) and isinstance(value, dict):
            node |= self._table(File, at, place, value, shared=form.items or form)
        elif widget == "value":
            node["cell"] = self._cell(
                _TEXT if takes_file and is_file(value) else form, at, place, value, default, unit
            )
        elif widget == "table":
            node |= self._table(shapes.table_of(form, value), at, place, value or {}, outer=form)
        elif widget == "pairs":
            node["fields"] = [self._loose(items, at, place, key, one) for key, one in (value or {}).items()]
        elif widget == "vector":
            node["parts"] = _parts("", form.length or 0)
            node["cells"] = [
                self._cell(items, (*at, n), f"{place}[{n + 1}]", _entry(value, n), _entry(default, n))
                for n in range(form.length or 0)
            ]
        elif widget == "choices":
            ticked = [chosen(one, items.choices) for one in value or default or ()]
            node["options"] = [{"text": str(one), "on": one in ticked} for one in items.choices]
        else:
            node |= self._list(items, at, place, value, takes_file)
        self.slots[place] = self.slots[place]._replace(shapes=others)
        return node

    def _loose(self, form: Form, at: Keys, place: str, key: str, value: Any) -> Node:
        """A key that no model describes. It can be seen and removed."""
        place = _joined(place, key)
        node = self._node(place, key) | {"widget": "value", "given": True, "loose": True, "shapes": []}
        return node | {"cell": self._cell(form, (*at, key), place, value), "problems": self._claim(place)}

    def _cell(
        self, form: Form, at: Keys, place: str, value: Any, default: Any = None, unit: str = ""
    ) -> Node:
        # Defaults are written in SI, and must not set the unit of a bare number in a case in US units.
        unit = unit_of(form, self._units, value, f"0 {unit}", default if self._units == "SI" else None)
        self.slots[place] = Slot(at, form, value, unit, default=default)
        options = [*map(str, dict.fromkeys(form.choices)), *["true", "false"] * (bool in form.scalars)]
        closed = bool(options) and not (form.measure or form.tables or set(form.scalars) - {bool})
        for table in form.tables if shapes.takes_names(form) else ():
            options += map(str, forms(table)[shapes.name_key(table)].choices)
            options += GRADES if "yield_strength" in table.model_fields else ()
        return {
            "place": place,
            "text": text_of(chosen(value, form.choices))[:2000],
            "unit": unit,
            "default": text_of(default) if not isinstance(default, list) else "",
            "options": options,
            "closed": closed,
            "bad": self._is_wrong(place),
        }

    def _table(
        self,
        model: Model,
        at: Keys,
        place: str,
        given: dict[str, Any],
        without: set[str] | None = None,
        outer: Form | None = None,
        shared: Form | None = None,
    ) -> Node:
        """`shared` are the rows of a file, to which its table may give keys."""
        tag = shapes.tag_of(outer) if outer else None
        owners = {key: (model, name) for name, key in shapes.ordered(model) if key not in (without or ())}
        if shared:
            row = shapes.table_of(shared, given)
            owners |= {key: (row, name) for name, key in shapes.ordered(row) if key not in owners}
        idle = shapes.not_offered(model, given)
        owners = {
            key: (owner, name)
            for key, (owner, name) in sorted(owners.items(), key=lambda pair: pair[0] not in ("name", tag))
            if key not in idle
            and (key == tag or key in given or owner is not model or name not in fixed_tags(model))
        }
        whole = place in self._view.whole or len(owners) <= _FEW
        fields, hidden = list[Node](), []
        for key, (owner, name) in owners.items():
            inner = _joined(place, key)
            needed = (owner is model and owner.model_fields[name].is_required()) or key == tag
            asked = any(_within(one, inner) for one in self._view.touched) or self._is_wrong(inner)
            # An empty table would show nothing at all.
            first = not given.keys() - {tag, "name"} and len(fields) <= _FEW
            if not (needed or asked or key in given):
                hidden.append(label_of(inner))
                if not (whole or first):
                    continue
                if not whole:
                    hidden.pop()
                    self._view.touched.add(inner)
            node = self._field(
                owner, key, (*at, key), inner, given.get(key), outer if owner is model else shared
            )
            fields.append(node | {"required": needed})
        strays = [
            key for key in given if key not in owners and (key not in (without or ()) or self._is_wrong(key))
        ]
        fields += [self._loose(_TEXT, at, place, key, given[key]) for key in strays]
        return {
            "widget": "table",
            "about": _sentence(model.__doc__),
            "fields": fields,
            "strays": strays,
            "more": hidden if len(owners) > _FEW else [],
            "whole": place in self._view.whole,
        }

    def _list(self, form: Form, at: Keys, place: str, value: Any, takes_file: bool) -> Node:
        lone = isinstance(value, dict)  # [soil] for [[soil]]
        entries = [value] if lone else value or []
        if shapes.takes_names(form) or not form.tables:
            label = "Name" if form.tables else "Value"
            shown = every = [Column("", None, label, form, unit_of(form, self._units, *entries))]
        else:
            every = list(self._columns(form, place, entries))
            shown = self._shown(every, form, place, entries)
        self.slots[place] = self.slots[place]._replace(shown=shown, every=every)
        row = max(0, min(self._view.rows.get(place, 0), len(entries) - 1))
        first = row - row % PAGE
        rows = []
        for index, entry in enumerate(entries[first : first + PAGE], first):
            here = at if lone else (*at, index), f"{place}[{index + 1}]"
            filed = takes_file and is_file(entry)
            rows.append(
                {
                    "index": index,
                    "bad": self._is_wrong(here[1]),
                    "file": text_of(entry["file"] if isinstance(entry, dict) else entry) if filed else None,
                    "cells": [] if filed else [self._in_grid(form, one, *here, entry) for one in shown],
                    "further": "" if filed else _further(here[1], entry, shown),
                }
            )
        node = {
            "columns": [
                {"label": one.label, "unit": one.unit, "place": one.key, "help": one.help} for one in shown
            ],
            "rows": rows,
            "row": row,
            "count": len(entries),
            "page": PAGE,
            "more": shapes.is_rows(form) and (len(shown) < len(every) or place in self._view.whole),
            "whole": place in self._view.whole,
            "about": _sentence(form.tables[0].__doc__) if len(form.tables) == 1 else "",
        }
        entry = entries[row] if entries else None
        filed = takes_file and is_file(entry)
        if entry is not None and (filed or not shapes.is_rows(form)):
            inner = f"{place}[{row + 1}]"
            detail = self._node(inner, f"{label_of(inner)} {row + 1}") | {"given": True, "entry": True}
            detail |= self._value(form, at if lone else (*at, row), inner, entry, None, takes_file)
            node["detail"] = detail | {
                "problems": self._claim(inner),
                "help": detail.get("about", "") if len(form.tables) > 1 else "",
            }
        return node

    def _shown(self, every: list[Column], form: Form, place: str, entries: list[Any]) -> list[Column]:
        """The columns that are given, needed or wrong."""
        used = {key for entry in entries if isinstance(entry, dict) for key in entry}
        tables = {shapes.table_of(form, entry) for entry in entries or [{}]}
        used |= {
            key
            for table in tables
            for name, key in keys(table).items()
            if table.model_fields[name].is_required()
            or key == shapes.tag_of(form)
            or (shapes.is_rows(form) and not forms(table)[key].measure)
        }
        wrong = (re.match(rf"{re.escape(place)}\[\d+\]\.(\w+)", one.place) for one in self._problems)
        used |= {found[1] for found in wrong if found}
        # No column goes away under the cursor.
        used |= self._view.columns.get(place, set())
        used = self._view.columns[place] = {key for key in used if any(key in forms(one) for one in tables)}
        return [one for one in every if one.key in used or place in self._view.whole] or every[:4]

    def _columns(self, form: Form, place: str, entries: list[Any]) -> Iterator[Column]:
        tables = dict.fromkeys(
            [*(shapes.table_of(form, entry) for entry in entries[:PAGE]), *form.tables] if form.tables else ()
        )
        owners: dict[str, Model] = {}
        for table in tables:
            owners |= {key: table for _, key in shapes.ordered(table) if key not in owners}
        tag = shapes.tag_of(form)
        for key in sorted(owners, key=lambda key: key not in ("name", tag)):
            own = Form(choices=form.tags(key)) if key == tag else forms(owners[key])[key]
            values = [entry.get(key) for entry in entries[:PAGE] if isinstance(entry, dict)]
            label = key if len(key) == 1 else label_of(f"{place}[1].{key}")
            name = next(name for name, one in keys(owners[key]).items() if one == key)
            about = _sentence(owners[key].model_fields[name].description or owners[key].__doc__)
            if shapes.is_plain(own):
                plain = self._length_unit(place) if own.scalars == [float] and shapes.is_rows(form) else ""
                yield Column(key, None, label, own, unit_of(own, self._units, *values) or plain, help=about)
            elif own.length and own.items:
                unit = unit_of(own.items, self._units, *(_entry(one, 0) for one in values))
                for n, part in enumerate(_parts(about, own.length)):
                    yield Column(key, n, f"{label} {part}", own.items, unit, own.length, about)

    def _length_unit(self, place: str) -> str:
        """Points are plain numbers in the `unit` beside them, or else in the route's."""
        beside = self.slots.get(_joined(place.rpartition(".")[0], "unit"))
        return text_of((beside and beside.value) or value_at(self._data, ("route", "unit")))

    def _in_grid(self, form: Form, column: Column, at: Keys, place: str, entry: Any) -> Node | None:
        """None where this row has no use for the key, or more there than a cell can show."""
        if not column.key:
            return (
                None
                if isinstance(entry, dict | list)
                else self._cell(form, at, place, entry, unit=column.unit)
            )
        table = shapes.table_of(form, entry)
        if not isinstance(entry, dict) or column.key not in forms(table):
            return None
        if column.key in shapes.not_offered(table, entry):
            return None
        own, value = forms(table)[column.key], entry.get(column.key)
        at, place = (*at, column.key), f"{place}.{column.key}"
        name = next(name for name, key in keys(table).items() if key == column.key)
        default = _default(table.model_fields[name])
        if column.key == shapes.tag_of(form):
            own, default = column.form, None
        if column.part is None:
            return (
                None
                if isinstance(value, dict | list)
                else self._cell(own, at, place, value, default, column.unit)
            )
        self.slots[place] = Slot(at, own, value, default=default)
        n = column.part
        return self._cell(
            column.form, (*at, n), f"{place}[{n + 1}]", _entry(value, n), _entry(default, n), column.unit
        )


def _parts(about: str, count: int) -> list[str]:
    """The names of a vector's parts, as its help gives them."""
    for names in (["axial", "lateral", "vertical"], ["x", "y", "z"]):
        if count == len(names) and re.search("(,| and) ".join(names), about):
            return names
    return [str(n + 1) for n in range(count)]


def _further(place: str, entry: Any, shown: Sequence[Column]) -> str:
    """What a row holds that no cell can show, such as a stage's ground movement."""
    vectors = {one.key for one in shown if one.part is not None}
    given = entry.items() if isinstance(entry, dict) else ()
    return ", ".join(
        label_of(f"{place}.{key}")
        for key, one in given
        if isinstance(one, dict | list) and key not in vectors
    )


def _tab(key: str) -> str:
    words = label_of(key)
    return words if len(words) < 16 else key.replace("_", " ").capitalize()


def _sentence(docstring: str | None) -> str:
    return " ".join((docstring or "").split()).replace("`", "")


def _rest(place: str) -> str:
    return re.sub(r"^\[(\d+)\]\.?", r"No. \1, ", place).strip("., ")


def _source(problem: InputProblem) -> str:
    """Only that of a file which the case names."""
    return (
        ""
        if re.search(r"\.toml(, line \d+)?$", problem.source, re.I)
        else re.sub(r".*[/\\]", "", problem.source)
    )


def _default(info: FieldInfo) -> Any:
    default = None if info.is_required() or info.default_factory else info.default
    if isinstance(default, tuple):
        return list(default) if all(isinstance(one, str | float | int) for one in default) else None
    return default if isinstance(default, str | float | int) else None


def _entry(values: Any, index: int) -> Any:
    return values[index] if isinstance(values, list) and index < len(values) else None
