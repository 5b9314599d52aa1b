"""The results document: `Results` as strict JSON, and back again."""

import json
import sys
from collections.abc import Iterator
from dataclasses import MISSING, fields, is_dataclass
from functools import cache
from pathlib import Path
from types import NoneType, UnionType
from typing import Any, Literal, Union, get_args, get_origin, get_type_hints

import numpy as np
from pydantic_core import to_json

from pipebed.record.arrays import Array
from pipebed.record.checks import Check
from pipebed.record.errors import CaseError, InputProblem
from pipebed.record.site import Site
from pipebed.results import Results

FORMAT = 1
FILE = "results.json"
_FIRST = ("kind", "title", "version", "input_hash", "units", "warnings", "stop", "checks")


def chunks(results: Results) -> Iterator[bytes]:
    """The document in ASCII, a column at a time: a long route's text is never held whole."""
    document: dict[str, Any] = {"format": FORMAT, "status": results.status}
    record = _record(results)
    document |= {name: record.pop(name) for name in _FIRST}
    if results.kind != "beam":
        document["values"] = results.values
        if not results.stages:
            del record["stages"]
    yield from _encode(document | record, b"\n")
    yield b"\n"


def _record(item: Any) -> dict[str, Any]:
    record = {field.name: getattr(item, field.name) for field in fields(item)}
    if isinstance(item, Check):
        verdict = {"utilisation": item.utilisation, "passed": item.passed}
        return {"id": item.id} | verdict | record
    return record


def _encode(item: Any, margin: bytes) -> Iterator[bytes]:
    inner = margin + b" "
    if isinstance(item, np.ndarray):
        numbers = np.clip(item.astype(float), -sys.float_info.max, sys.float_info.max) + 0.0
        yield to_json(numbers.tolist(), inf_nan_mode="null")
        return
    if is_dataclass(item):
        item = _record(item)
    if not isinstance(item, dict | tuple | list):
        yield json.dumps(_scalar(item)).encode()
    elif isinstance(item, dict) and all(map(_is_scalar, item.values())):
        yield json.dumps({key: _scalar(part) for key, part in item.items()}).encode()
    elif isinstance(item, dict):
        for index, (key, part) in enumerate(item.items()):
            yield (b"," if index else b"{") + inner + json.dumps(key).encode() + b": "
            yield from _encode(part, inner)
        yield margin + b"}"
    elif all(map(_is_scalar, item)):
        yield json.dumps([_scalar(part) for part in item]).encode()
    else:
        for index, part in enumerate(item):
            yield (b"," if index else b"[") + inner
            yield from _encode(part, inner)
        yield margin + b"]"


def _is_scalar(item: Any) -> bool:
    return item is None or isinstance(item, str | float | int | np.generic)


def _scalar(item: Any) -> Any:
    """JSON has no infinity or NaN. The largest float keeps every comparison as it was."""
    if isinstance(item, np.generic):
        item = item.item()
    if isinstance(item, float):
        return None if item != item else max(-sys.float_info.max, min(float(item), sys.float_info.max)) + 0.0
    return item


def load_results(path: str | Path) -> Results:
    """Read stored results from their folder or their results.json. Raises CaseError if it cannot."""
    file = Path(path) / FILE if Path(path).is_dir() else Path(path)

    def refuse(cause: str, remedy: str = "Run the case again.") -> CaseError:
        return CaseError(InputProblem(str(file), cause, remedy))

    where = "Name the folder that `pipebed run` wrote, or its results.json."
    try:
        document = json.loads(file.read_bytes(), object_hook=_packed)
    except OSError as error:
        raise refuse(f"{error.strerror}.", where) from None
    except (ValueError, OverflowError, RecursionError) as error:
        raise refuse(f"This is not JSON, or it is cut short: {error}.", where) from None
    if not isinstance(document, dict) or not {"format", "status", "checks"} <= document.keys():
        raise refuse("This is not a results document.", where)
    if document["format"] != FORMAT:
        raise refuse(
            f"These results have format {document['format']!r}, and this pipebed reads format {FORMAT}.",
            "Install a newer pipebed, or run the case again.",
        )
    try:
        results = _decode(document, Results, "")
        _consistent(results, document["status"])
    except (ValueError, OverflowError) as error:
        raise refuse(f"The results are damaged: {error}.") from None
    return results


def _packed(record: dict[str, Any]) -> dict[str, Any]:
    """Makes arrays of a stage's columns as soon as they are parsed: lists take four times the memory."""
    if isinstance(record.get("chainage"), list):
        return {
            name: np.array(cells, float) if _is_numbers(cells) else cells for name, cells in record.items()
        }
    return record


def _is_numbers(item: Any) -> bool:
    return isinstance(item, list) and set(map(type, item)) <= {float, int, NoneType}


def _consistent(results: Results, status: object) -> None:
    if results.status != status:
        raise ValueError(f"the status is {status!r}, but the checks give {results.status!r}")
    for stage in (line for whole in results.stages for line in whole.lines):
        if "chainage" not in stage.stations or len({len(column) for column in stage.stations.values()}) > 1:
            raise ValueError(f"the columns of stage {stage.name!r} are incomplete")
    for table in results.tables:
        if len({len(column.cells) for column in table.columns}) > 1:
            raise ValueError(f"the columns of table {table.name!r} differ in length")
    if results.site and not _is_whole(results.site):
        raise ValueError("the site is incomplete")


def _is_whole(site: Site) -> bool:
    def is_line(part: Any) -> bool:
        sizes = {len(one) for one in vars(part).values() if isinstance(one, np.ndarray)}
        return len(sizes) == 1 and min(sizes) > 1

    names = [route.name for route in site.routes]
    return (
        names[:1] == [""]
        and all(shift.line in names for shift in site.shifts)
        and all(map(is_line, (*site.routes, *site.grounds, *site.waters, *site.layers, *site.shifts)))
    )


_hints = cache(get_type_hints)


def _decode(item: Any, kind: Any, place: str) -> Any:
    """Build the annotated type from plain JSON. Keys that a later version added are passed over."""
    origin, parts = get_origin(kind), get_args(kind)
    if kind == Array and (isinstance(item, np.ndarray) or _is_numbers(item)):
        return np.asarray(item, float)
    if origin in (Union, UnionType):
        if item is None and NoneType in parts:
            return None
        if type(item) in parts or (type(item) is int and float in parts):
            return item
        return _decode(item, parts[0], place)
    if origin is Literal and item in parts:
        return item
    if origin is tuple and isinstance(item, list):
        return tuple(_decode(part, parts[0], f"{place}[{n}]") for n, part in enumerate(item, 1))
    if origin is dict and isinstance(item, dict):
        return {key: _decode(part, parts[1], f"{place}.{key}") for key, part in item.items()}
    if isinstance(kind, type) and is_dataclass(kind) and isinstance(item, dict):
        given = {}
        for field in fields(kind):
            there = f"{place}.{field.name}".lstrip(".")
            if field.name in item:
                given[field.name] = _decode(item[field.name], _hints(kind)[field.name], there)
            elif field.default is MISSING and field.default_factory is MISSING:
                raise ValueError(f"{there} is missing")
        return kind(**given)
    if type(item) is kind or (kind is float and type(item) is int):
        return item
    if kind is float and item is None:
        return float("nan")
    raise ValueError(f"{place} cannot be {repr(item)[:40]}")
