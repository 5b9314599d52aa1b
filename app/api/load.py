"""From a case file, or its data, to a validated case, and back."""

from dataclasses import replace
from pathlib import Path
from typing import Any

from pydantic import BaseModel

from pipebed.api.analyse import case_model
from pipebed.case.base.fields import BaseCase
from pipebed.case.base.forms import Form, chosen, fixed_tags, forms, keys
from pipebed.case.base.problems import wrong_choice
from pipebed.case.base.quantities import Typed
from pipebed.catalogue import KINDS
from pipebed.readers import toml
from pipebed.readers.source import files_in
from pipebed.readers.text import refusal
from pipebed.record.errors import CaseError, InputProblem, nearest
from pipebed.units.measures import shown


def load_case(path: str | Path) -> BaseCase:
    """Read a case file of any kind. Raises CaseError with every problem in it."""
    path = Path(path)
    return case_from_text(toml.read_text(path), path)


def case_from_text(text: str, path: Path) -> BaseCase:
    """The case that this text would be at `path`."""
    data = toml.parse(text, path)
    if not data:
        raise refusal(path, "The file holds no case.", "Write a starting case with `pipebed new beam`.")
    if isinstance(data.get("case"), str) and "method" in data:
        raise refusal(path, "This is a sweep, not a case.", "Run it with `pipebed sweep`.")
    try:
        return case_from_data(data, path.parent)
    except CaseError as error:
        raise _with_lines(error, text, path) from None


def locate(error: CaseError, path: str | Path) -> CaseError:
    """Adds the file and line to problems that an analysis found in a case read from `path`."""
    return _with_lines(error, toml.read_text(Path(path)), Path(path))


def _with_lines(error: CaseError, text: str, path: Path) -> CaseError:
    lines = toml.key_lines(text)

    def placed(problem: InputProblem) -> InputProblem:
        if problem.source:
            return problem
        line = toml.line_of(problem.place, lines)
        return replace(problem, source=f"{path}, line {line}" if line else str(path))

    return CaseError(
        *map(placed, sorted(error.problems, key=lambda f: toml.line_of(f.place, lines) or len(text)))
    )


def case_from_data(data: dict[str, Any], folder: str | Path = ".") -> BaseCase:
    """Validate what a case file holds. The files that it names are looked for in `folder`."""
    if "kind" not in data and (typed := nearest("kind", map(str, data), cutoff=0.75)):
        raise CaseError(InputProblem(typed, "This key is not known.", "Did you mean `kind`?"))
    kind = chosen(data.get("kind", "beam"), list(KINDS))
    if not isinstance(kind, str) or kind not in KINDS:
        raise CaseError(wrong_choice("kind", kind, list(KINDS)))
    if isinstance(data.get("format"), int) and data["format"] > 1:
        cause = f"This version of pipebed reads format 1, not {data['format']}."
        raise CaseError(InputProblem("format", cause, "Install a newer pipebed."))
    unit = data["route"].get("unit") if isinstance(data.get("route"), dict) else None
    with files_in(Path(folder), unit if isinstance(unit, str) else None):
        return case_model(kind).model_validate(data | {"kind": kind})


def case_data(case: BaseModel) -> dict[str, Any]:
    """The keys that were given, as they were typed, in plain dicts and lists.

    The rows of a named file stand in place of its name, so `case_from_data` needs no folder.
    """
    model = type(case)
    return {
        key: _as_typed(getattr(case, name), forms(model)[name])
        for name, key in keys(model).items()
        if (name in case.model_fields_set or name in fixed_tags(model))
        and not (getattr(case, name) is None and model.model_fields[name].default is None)
    }


def _as_typed(value: Any, form: Form) -> Any:
    if isinstance(value, Typed):
        return value.text
    if isinstance(value, BaseModel):
        return case_data(value)
    if isinstance(value, tuple | list):
        return [_as_typed(entry, form.items or form) for entry in value]
    if isinstance(value, dict):
        return {key: _as_typed(entry, form.items or form) for key, entry in value.items()}
    if isinstance(value, float) and form.measure and not form.scalars:  # SI, put there by model_copy
        unit = shown(form.measure, "SI")
        return f"{(value - unit.zero) / unit.size:.15g} {unit.label}"
    return value
