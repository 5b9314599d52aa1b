"""pydantic's errors in the user's words: the key as typed, the cause and the remedy."""

import re
from collections.abc import Iterator
from dataclasses import replace
from typing import Any

from pydantic import BaseModel, ValidationError
from pydantic_core import ErrorDetails

from pipebed.case.base.forms import Form, forms, keys
from pipebed.record.errors import CaseError, InputProblem, nearest
from pipebed.units.parse import noun, usual_units

_BOUNDS = {
    "greater_than": ("gt", "more than"),
    "greater_than_equal": ("ge", "at least"),
    "less_than": ("lt", "less than"),
    "less_than_equal": ("le", "at most"),
}
_SCALARS = {float: "a plain number", int: "a whole number", bool: "true or false", str: "text in quotes"}
# What other programs and habits call our keys.
_OTHER_NAMES = {
    "od": "outside_diameter",
    "diameter": "outside_diameter",
    "wt": "wall_thickness",
    "smys": "yield_strength",
    "phi": "friction_angle",
    "file": "points",
}


def case_error(error: ValidationError, model: type[BaseModel]) -> CaseError:
    """The problems of one table. Those of the tables within it have been put into words already."""
    details = error.errors(include_url=False)
    by_key: dict[str, list[ErrorDetails]] = {}
    for detail in details:
        by_key.setdefault(str(detail["loc"][0]) if detail["loc"] else "", []).append(detail)
    meant = {key: _meant(key, model) for key in by_key if key and key not in forms(model)}
    problems: list[InputProblem] = []
    for key, found in by_key.items():
        if key in meant:
            problems.append(_unknown(key, meant[key], model))
        elif not key:
            problems += _at("", Form(tables=[model]), found, 0)
        elif found[0]["type"] == "extra_forbidden" and len(found[0]["loc"]) == 1:
            problems.append(
                InputProblem(key, "This is given twice, under both of its names.", "Give it once.")
            )
        elif not (found[0]["type"] == "missing" and key in meant.values()):
            problems += _at(key, forms(model)[key], found, 1)
    return CaseError(*dict.fromkeys(problems))


def _meant(key: str, model: type[BaseModel]) -> str | None:
    known, other = keys(model).values(), _OTHER_NAMES.get(key.lower())
    return other if other in known else nearest(key, known)


def _unknown(key: str, meant: str | None, model: type[BaseModel]) -> InputProblem:
    if meant:
        return InputProblem(key, "This key is not known.", f"Did you mean `{meant}`?")
    for outer in keys(model).values():
        if any(key in forms(table) for table in forms(model)[outer].tables):
            return InputProblem(key, "This key does not belong here.", f"Move it into the table `{outer}`.")
    if key in ("kind", "format", "title", "units"):
        return InputProblem(
            key, "This key does not belong here.", "Move it above the first [table] of the file."
        )
    return InputProblem(
        key, "This key is not known here.", f"The keys are: {', '.join(keys(model).values())}."
    )


def _at(place: str, form: Form, details: list[ErrorDetails], depth: int) -> list[InputProblem]:
    """`depth` steps of each error's location lead to `place`. Later ones are entries, or a union's labels."""
    problems: list[InputProblem] = []
    deeper: dict[str | int, list[ErrorDetails]] = {}
    for detail in details:
        if len(detail["loc"]) > depth and detail["loc"][depth] != "[key]":
            deeper.setdefault(detail["loc"][depth], []).append(detail)
        else:
            problems += _problems(place, form, detail)
    branches = []
    for step, found in deeper.items():
        if isinstance(step, int):
            if not (form.length and found[0]["type"] == "missing"):
                problems += _at(f"{place}[{step + 1}]", form.items or Form(), found, depth + 1)
            else:
                problems.append(InputProblem(place, "The list is too short.", f"Give {expected(form)}."))
        elif form.keys and form.items:
            inner = form.keys if found[0]["loc"][-1] == "[key]" else form.items
            problems += _at(f"{place}.{step}", inner, found, depth + 1)
        else:
            branches.append((_misfit(found, depth + 1), _at(place, form, found, depth + 1)))
    if branches:  # of a union: the one that came nearest
        problems += min(branches, key=lambda branch: (branch[0], len(branch[1])))[1]
    return problems


def _misfit(details: list[ErrorDetails], depth: int) -> int:
    """How badly what was given fits a union's branch: 0 if it is the right sort of thing."""
    first = details[0]
    if len(first["loc"]) > depth:
        return 0
    if first["type"] == "literal_error":
        return 1 if re.search(r"\d", str(first["input"])) else -1 if isinstance(first["input"], str) else 2
    return 2 if first["type"].endswith(("_type", "_parsing")) else 0


def _problems(place: str, form: Form, detail: ErrorDetails) -> Iterator[InputProblem]:
    kind, given, context = detail["type"], detail["input"], detail.get("ctx", {})
    if isinstance(inner := context.get("error"), CaseError):
        for problem in inner.problems:
            dot = "." if place and problem.place and not problem.place.startswith("[") else ""
            yield replace(problem, place=place + dot + problem.place)
    elif inner is not None:
        cause, *remedy = re.split(r"(?<=[.?]) (?=[A-Z])", str(inner), maxsplit=1)
        yield InputProblem(place, cause, "".join(remedy))
    elif kind == "missing":
        yield InputProblem(place, "This is missing.", f"Give {expected(form)}.")
    elif kind == "literal_error":
        yield wrong_choice(place, given, form.choices, expected(form))
    elif kind in ("union_tag_invalid", "union_tag_not_found"):
        key = re.findall(r"\w+", context["discriminator"])[0]
        if not form.tags(key) or not isinstance(given, dict):
            yield InputProblem(place, f"{_shown(given)} does not fit here.", f"Give {expected(form)}.")
        elif key in given:
            yield wrong_choice(f"{place}.{key}", given[key], form.tags(key))
        elif typed := nearest(key, map(str, given), cutoff=0.8):
            yield InputProblem(f"{place}.{typed}", "This key is not known.", f"Did you mean `{key}`?")
        else:
            yield InputProblem(f"{place}.{key}", "This is missing.", f"Give {_one_of(form.tags(key))}.")
    elif kind in _BOUNDS:
        bound, words = _BOUNDS[kind]
        yield InputProblem(
            place, f"{_shown(given)} is out of range.", f"It must be {words} {context[bound]:g}."
        )
    elif kind == "too_short":
        # pydantic does not count entries that have problems of their own.
        if not isinstance(given, list | tuple) or len(given) < context["min_length"]:
            yield InputProblem(place, "The list is too short.", f"Give at least {context['min_length']}.")
    elif kind == "too_long":
        yield InputProblem(place, "The list is too long.", f"Give no more than {context['max_length']}.")
    elif kind.endswith(("_type", "_parsing")) or kind in (
        "finite_number",
        "int_from_float",
        "int_parsing_size",
    ):
        yield InputProblem(place, f"{_shown(given)} does not fit here.", f"Give {expected(form)}.")
    else:
        yield InputProblem(place, detail["msg"].replace("Input", "This").replace("String", "The text") + ".")


def wrong_choice(place: str, given: Any, choices: list[Any], allowed: str = "") -> InputProblem:
    meant = nearest(given, map(str, choices), cutoff=0.6) if isinstance(given, str) else None
    remedy = (f'Did you mean "{meant}"? ' if meant else "") + f"Give {allowed or _one_of(choices)}."
    return InputProblem(place, f"{_shown(given)} is not a choice here.", remedy)


def expected(form: Form) -> str:
    """What may stand in a place, in words."""
    words = [_one_of(form.choices)] if form.choices else []
    if form.measure:
        words.append(f"{noun(form.measure)} with its unit ({', '.join(usual_units(form.measure))})")
    words += [_SCALARS[scalar] for scalar in form.scalars]
    if len(form.tables) == 1:
        table = form.tables[0]
        needed = [key for name, key in keys(table).items() if table.model_fields[name].is_required()]
        words.append(f"a table with {', '.join(needed)}" if needed else "a table")
    elif form.tables or form.keys:
        words.append("a table")
    if form.items and not form.keys:
        words.append(f"a list{f' of {form.length}' if form.length else ''}, each {expected(form.items)}")
    return ", or ".join(dict.fromkeys(words)) or "a value"


def _one_of(choices: list[Any]) -> str:
    *others, last = map(_shown, dict.fromkeys(choices))
    return f"{', '.join(others)} or {last}" if others else last


def _shown(given: Any) -> str:
    if isinstance(given, dict | BaseModel):
        return "A table"
    if isinstance(given, list | tuple):
        return "A list"
    if isinstance(given, bool):
        return str(given).lower()
    text = str(given) if len(str(given)) <= 60 else str(given)[:57] + "…"
    text = "".join(letter if letter.isprintable() else " " for letter in text)
    return f'"{text}"' if isinstance(given, str) else text
