"""Ties results to the case and the version that gave them."""

from collections.abc import Iterator
from dataclasses import replace
from hashlib import sha256
from typing import Any

from pydantic import BaseModel

from pipebed import __version__
from pipebed.case.base.fields import BaseCase
from pipebed.case.base.forms import keys
from pipebed.case.base.inputs import Input, inputs, is_rows
from pipebed.case.base.plausible import implausible
from pipebed.case.base.wall_material import NO_STEEL, STEEL_CODES, is_steel, outside_the_standard
from pipebed.case.pipe import Material
from pipebed.record.values import Origin, Value
from pipebed.results import Results

_IN_THE_HEADING = ("kind", "format", "title", "units")
_MOST_ROWS = 40  # of a longer list of points, only the first and the last are listed


def with_provenance(results: Results, case: BaseCase) -> Results:
    every = list(inputs(case))
    title_block = {one.key: str(one.value) for one in every if one.table == "title_block"}
    found = [one for one in every if one.table != "title_block" and (one.given or _is_read(one, case))]
    of_files = (warning for one in found for warning in getattr(one.value, "warnings", ()))
    # A table with `remarks` tells what it made of its input, such as a survey that it smoothed.
    tables = {one.table: one.owner for one in found if hasattr(type(one.owner), "remarks")}
    remarks = [table.remarks(place, case.units) for place, table in tables.items()]  # type: ignore[attr-defined]
    doubts = (*implausible(found, case.units), *outside_the_standard(found, case.units))
    if case.kind != "beam" and any(map(_is_no_steel, found)):  # a beam says so itself, for each of its lines
        remedy = 'give material = "PE100" in a case of kind "beam", "hdd" or "as2566"'
        doubts = (NO_STEEL.format(remedy), *doubts)
        results = replace(results, basis=(*results.basis, STEEL_CODES))
    warnings = (*doubts, *of_files, *(w for one in remarks for w in one.warnings))
    return replace(
        results,
        derived=(*results.derived, *(value for one in remarks for value in one.values)),
        charts=(*results.charts, *(chart for one in remarks for chart in one.charts)),
        tables=(*results.tables, *(table for one in remarks for table in one.tables)),
        kind=case.kind,
        title=case.title,
        title_block=title_block,
        units=case.units,
        inputs=tuple(value for one in found if one.place not in _IN_THE_HEADING for value in _values(one)),
        input_hash=_hash([*found, *getattr(case, "under_later_codes", list)()]),
        version=__version__,
        warnings=tuple(dict.fromkeys((*warnings, *results.warnings))),
    )


def _is_read(default: Input, case: BaseCase) -> bool:
    """A default that the analysis does not read is neither listed nor hashed."""
    if default.table.endswith(".uncertainty") and getattr(case, "combinations", None) is None:
        return False  # only the combinations use the soil's low and high estimates
    is_idle = getattr(case, "is_idle", None)  # of the keys of codes that were not chosen
    return not (is_idle and is_idle(default.place))


def _is_no_steel(one: Input) -> bool:
    return isinstance(one.owner, Material) and one.key == "young_modulus" and not is_steel(one.owner.build())


def _values(one: Input) -> Iterator[Value]:
    """`symbol` is the key within its table, which is the `group`. `formula` is a quantity as typed.

    A list that is not given in full has its hash as `clause`, by which a change inside it shows.
    """
    origin: Origin = "given" if one.given else "default"

    def value(entry: Any, index: str = "") -> Value:
        number = isinstance(entry, float)
        return Value(
            one.place + index,
            float(entry) if number else entry if isinstance(entry, int) else _words(entry),
            one.measure if number else "number",
            symbol=one.key + index,
            formula=getattr(entry, "text", "") if one.given else "",
            origin=origin,
            group=one.table or "case",
        )

    if not isinstance(one.value, tuple):
        yield value(one.value)
        return
    count = len(one.value)
    if source := getattr(one.value, "source", ""):
        yield replace(value(f"{count} rows of {source}"), clause=_hash([one])[:16])
    elif count > _MOST_ROWS:
        yield replace(value(f"{count} entries"), clause=_hash([one])[:16])
    if not isinstance(one.value[0], BaseModel) or is_rows(one.value):
        for at in range(count) if count <= _MOST_ROWS else (0, count - 1):
            yield value(one.value[at], f"[{at + 1}]")


def _words(entry: Any) -> str:
    if isinstance(entry, BaseModel):
        given = [(key, name) for name, key in keys(type(entry)).items() if name in entry.model_fields_set]
        return ", ".join(f"{key} = {_words(getattr(entry, name))}" for key, name in given)
    if isinstance(entry, tuple):
        return f"({', '.join(map(_words, entry))})"
    return getattr(entry, "text", None) or (f"{entry:.12g}" if isinstance(entry, float) else str(entry))


def _hash(found: list[Input]) -> str:
    """SHA-256 of the values, so that it follows what was analysed and not how it was typed or stored."""
    lines = (
        f"{one.place}={_canonical(one.value)}"
        for one in found
        if one.place != "units" and not (hasattr(one.value, "source") and not is_rows(one.value))
    )
    return sha256("\n".join(sorted(lines)).encode(errors="replace")).hexdigest()


def _canonical(value: Any) -> str:
    if isinstance(value, float):
        return f"{value + 0.0:.12g}"
    if isinstance(value, BaseModel):
        value = tuple(vars(value).values())
        while value and value[-1] is None:  # a row's later keys, so that adding one changes no hash
            value = value[:-1]
    return f"({','.join(map(_canonical, value))})" if isinstance(value, tuple) else repr(value)
