"""The pages: report.html, a comparison, the figures alone, and the short form that a notebook shows."""

import base64
import html
import math
import re
import unicodedata
from collections.abc import Callable
from contextlib import suppress
from functools import partial
from importlib.util import cache_from_source
from itertools import groupby
from pathlib import Path
from types import CodeType
from typing import Any, ClassVar

import numpy as np
from jinja2 import Environment, FileSystemBytecodeCache, FileSystemLoader, StrictUndefined
from jinja2.bccache import Bucket
from markupsafe import Markup, escape

from pipebed.catalogue import KINDS
from pipebed.output import wording
from pipebed.output.comparison import Comparison, outcome
from pipebed.output.gallery import Gallery
from pipebed.output.sketch import svg
from pipebed.output.stations import Stations, drawable, measure_of, unsolved
from pipebed.output.vocabulary import entry_in_words, inputs_in_words, value_in_words, value_with_group
from pipebed.record.arrays import Array
from pipebed.record.tables import Column, Table
from pipebed.record.values import Measure, Value
from pipebed.results import Results, StageResult
from pipebed.units.measures import UnitSystem, shown
from pipebed.units.text import in_units

_MESH: dict[str, tuple[str, Measure]] = {
    "elements": ("Elements", "number"),
    "error_estimate": ("Mesh error: change of the governing strains in the last refinement", "ratio"),
    "refinements": ("Mesh refinements", "number"),
    "steps": ("Load steps", "number"),
    "iterations": ("Newton iterations", "number"),
}
# The page opens at once because it holds no more than this. The files beside it hold everything.
_MOST_VALUES, MOST_ROWS = 2500, 250
_MOST_REPEATS = 24  # of one check
_LONG_TABLE, _LONG_LIST = 12, 45  # rows of a table, and derived values: more go to the appendix
_LONG_ENTRY = 24  # characters of an input: more get a line of their own
_CODES = ("en1993", "nen3650", "ala")  # those whose table in a beam's [checks] has defaults
_ACROSS = 112  # characters of a table on A4
_SIGN = r"[^\W_²³¹⁰⁴-⁹¼-¾]"
# σ_h,max and P_v;n have a subscript; at_rest has none.
_SUBSCRIPT = re.compile(
    rf"(?<![^\W\d]|_)(?![a-z]{{2}})([^\W\d_]{{1,2}}[′'*]*)_({_SIGN}+(?:[,;]{_SIGN}+|_{_SIGN}{{1,3}}\b)*)"
)
# A `key`, a user's name in any quotation marks, and a { table } to type. An apostrophe or a prime opens none.
_VERBATIM = re.compile(r"""(`[^`]+`|"[^"]+"|“[^”]+”|(?<![^\s(])'[^']+'(?!\w)|\{ [^{}]+ \})""")
_POWER = re.compile(r"\^(?:\(([^()]+)\)|([−-]?\w+(?:\.\d+)?)(?![<\w]))")
_PEAKS = (
    ("displacement", "Displacement", np.max),
    ("moment", "Moment", np.max),
    ("effective_axial_force", "Greatest effective force", np.max),
    ("effective_axial_force", "Least effective force", np.min),
    ("max_strain", "Greatest strain", np.max),
    ("min_strain", "Least strain", np.min),
    ("ovalisation", "Ovalisation", np.max),
    ("utilisation", "Utilisation", np.max),
)
_ENVELOPE: tuple[tuple[str, str, Measure], ...] = (
    ("max_displacement", "Displacement", "small_length"),
    ("max_moment", "Moment", "moment"),
    ("max_effective_axial_force", "Greatest effective force", "force"),
    ("min_effective_axial_force", "Least effective force", "force"),
    ("max_strain", "Greatest strain", "ratio"),
    ("min_strain", "Least strain", "ratio"),
    ("max_support_force", "Support force", "force"),
    ("max_anchor_length", "Anchor length", "length"),
)


class _Compiled(FileSystemBytecodeCache):
    """Keeps the compiled templates beside Python's own bytecode, and in memory in case that fails."""

    _known: ClassVar[dict[tuple[str, str], CodeType | None]] = {}

    def load_bytecode(self, bucket: Bucket) -> None:
        bucket.code = self._known.get((bucket.key, bucket.checksum))
        if bucket.code is None:
            with suppress(Exception):  # a damaged file can raise anything
                super().load_bytecode(bucket)

    def dump_bytecode(self, bucket: Bucket) -> None:
        self._known[bucket.key, bucket.checksum] = bucket.code
        with suppress(OSError):
            super().dump_bytecode(bucket)


def report(gallery: Gallery, picture: Path | None, table_files: list[str]) -> str:
    results = gallery.results
    return render(
        "report.html",
        results,
        study=KINDS[results.kind].title if results.kind in KINDS else "",
        gallery=gallery,
        picture=picture,
        table_files=table_files,
        flagged=wording.unconfirmed(results),
        peaks=_peaks(gallery.stages),
        envelope=_envelope(results),
        inputs=list(inputs_in_words(_acting(results))),
        mesh=[
            (*_MESH.get(key, (wording.words(key).capitalize(), "number")), value)
            for key, value in results.mesh.items()
        ],
    )


def _acting(results: Results) -> list[Value]:
    """The inputs, less the defaults of codes that do not judge the case. Those would read as if they did."""
    listed = results.inputs[:_MOST_VALUES]
    chosen = {one.value for one in results.inputs if one.name.startswith("checks.codes[")}
    idle = [f"checks.{code}." for code in _CODES if chosen and code not in chosen]
    if chosen and _is_all_polyethylene(results):
        idle = ["checks.codes", *(f"checks.{code}." for code in _CODES)]
    return [one for one in listed if one.origin != "default" or not one.name.startswith(tuple(idle))]


def _is_all_polyethylene(results: Results) -> bool:
    """Each pipe of a beam has one of these two strengths among the derived values."""
    steel, plastic = (
        any(name.endswith(strength) for name in results.values)
        for strength in ("_yield_strength", "_long_term_strength")
    )
    return plastic and not steel


def figures_page(results: Results, earlier: Results | None) -> str:
    return render("figures.html", results, gallery=Gallery(results, earlier=earlier), picture=None)


def comparison_page(found: Comparison, names: list[str]) -> str:
    context = {"found": found, "names": names, "outcome": outcome, "picture": None}
    return render(
        "comparison.html", found.after, gallery=Gallery(found.after, earlier=found.before), **context
    )


def notebook(results: Results) -> str:
    return render("notebook.html", results, peaks=_peaks(drawable(results)))


def render(template: str, results: Results, **context: Any) -> str:
    units = results.units
    positions = {id(check): number for number, check in enumerate(results.checks, 1)}
    environment = Environment(
        loader=FileSystemLoader(Path(__file__).with_name("templates")),
        bytecode_cache=_Compiled(str(Path(cache_from_source(__file__)).parent), "%s.jinja"),
        autoescape=True,
        undefined=StrictUndefined,
        trim_blocks=True,
        lstrip_blocks=True,
    )
    environment.filters |= {
        "value_in_words": value_in_words,
        "value_with_group": value_with_group,
        "column_head": lambda name: Markup(wording.words(_maths(name))),
        "maths": _maths,
        "words": wording.words,
        "place": partial(wording.place, units=units),
        "embedded": _embedded,
        "position": lambda check: positions[id(check)],
        "breakable": _breakable,
        "svg": lambda figure, live=True: Markup(svg(figure, live)),
        "css": lambda text: Markup("".join(f"\\{ord(sign):x} " for sign in text)),
    }
    environment.tests["long"] = lambda table: any(len(one.cells) > _LONG_TABLE for one in table.columns)
    environment.tests["lengthy"] = lambda value: (
        isinstance(value.value, str) and len(value.value) > _LONG_ENTRY
    )
    environment.tests["worded"] = lambda column: (
        {type(cell) for cell in column.cells if cell is not None} == {str}
    )
    environment.globals |= {
        name: partial(getattr(wording, name), units=units) for name in ("quantity", "cells", "place")
    }
    environment.globals |= {
        "results": results,
        "ranked": wording.ranked(results),
        "verdict": wording.verdict(results),
        "conclusions": wording.conclusions(results),
        "used": wording.used,
        "utilisation_text": wording.utilisation_text,
        "stage_title": wording.stage_title,
        "unit": lambda measure: shown(measure, units).label,
        "shown_length": partial(in_units, measure="length", units=units),
        "line_of": wording.line_of,
        "converted": partial(_converted, units=units),
        "grouped": _grouped,
        "parts": partial(_parts, units=units),
        "families": wording.families,
        "entry_in_words": entry_in_words,
        "long_list": _LONG_LIST,
        "most_repeats": _MOST_REPEATS,
        "most_values": _MOST_VALUES,
        "most_rows": MOST_ROWS,
    }
    page = environment.get_template(template).render(**context)
    return re.sub(r"[\x00-\x08\x0b-\x1f\x7f]", " ", page)


def _maths(text: str) -> Markup:
    """Escape a sentence or a formula, and set its `keys`, subscripts and powers."""
    parts = _VERBATIM.split(html.escape(text, quote=False))
    parts[1::2] = [f"<code>{part[1:-1]}</code>" if part[0] == "`" else part for part in parts[1::2]]
    parts[::2] = [
        _POWER.sub(
            lambda power: f"<sup>{power[1] or power[2]}</sup>", _SUBSCRIPT.sub(r"\1<sub>\2</sub>", part)
        )
        for part in parts[::2]
    ]
    return Markup("".join(parts))


def _converted(value: Value, units: UnitSystem) -> bool:
    """Whether an input was typed in another unit than the report's."""

    def bare(text: str) -> str:
        return re.sub(r"[\s*·^]", "", unicodedata.normalize("NFKC", text).replace("deg", "°"))

    unit = re.escape(bare(shown(value.measure, units).label))
    return bool(value.formula) and not re.fullmatch(rf"[-\d.e]+{unit}", bare(value.formula))


def _breakable(key: str) -> Markup:
    return Markup(re.sub(r"([._])", r"\1<wbr>", str(escape(key))))


def _embedded(picture: Path) -> str:
    return "data:image/png;base64," + base64.b64encode(picture.read_bytes()).decode()


def _grouped(values: tuple[Value, ...]) -> list[tuple[str, list[Value]]]:
    return [(name, list(group)) for name, group in groupby(values[:_MOST_VALUES], lambda value: value.group)]


def _parts(table: Table, units: UnitSystem) -> list[tuple[Column, ...]]:
    """A wide table in parts that fit the page. Each repeats the first column."""

    def width(one: Column) -> int:
        texts = [wording.words(one.name), *wording.cells(one, MOST_ROWS, units)]
        return 2 + max(map(len, " ".join(texts).split()), default=0)

    first, rest = table.columns[:1], table.columns[1:]
    if not rest:
        return [first] if first else []
    count = math.ceil(sum(map(width, rest)) / max(_ACROSS - width(first[0]), 40))
    size = math.ceil(len(rest) / count)
    return [first + rest[start : start + size] for start in range(0, len(rest), size)]


def _of_line(stage: StageResult) -> str:
    return "" if stage.line is None else ", main line" if stage.line == "main" else f', branch "{stage.line}"'


def _peaks(stages: list[StageResult]) -> Table | None:
    if not stages:
        return None
    stages = [line for stage in stages for line in stage.lines]
    names = tuple(wording.stage_name(stage) + _of_line(stage) for stage in stages)
    columns = [
        Column(label, measure_of(name), tuple(_peak(stage.stations, name, pick) for stage in stages))
        for name, label, pick in _PEAKS
        if all(name in stage.stations for stage in stages)
    ]
    return Table("stages", "Extremes at the end of each stage", (Column("Stage", "number", names), *columns))


def _envelope(results: Results) -> Table | None:
    """Unless it says no more than the extremes do."""
    stages = [line for stage in results.stages for line in stage.lines if line.envelope]
    if all(stage.envelope == stage.extremes for stage in stages):
        return None
    columns = [
        Column(label, measure, tuple(_rounded(stage.envelope[key], measure) for stage in stages))
        for key, label, measure in _ENVELOPE
        if all(key in stage.envelope for stage in stages) and any(stage.envelope[key] for stage in stages)
    ]
    names = Column("Stage", "number", tuple(stage.name + _of_line(stage) for stage in stages))
    return Table("envelope", "The worst of all runs, at the end of each stage", (names, *columns))


def _peak(stations: Stations, name: str, pick: Callable[[Array], Any]) -> float | str:
    if name == "ovalisation" and unsolved(stations).any():
        return "no solution"
    return _rounded(float(pick(stations[name])), measure_of(name))


def _rounded(peak: float, measure: Measure) -> float:
    """Half a thousandth of a kN or of a mm is only the solver's rounding."""
    return 0.0 if abs(peak) < 5e-4 * shown(measure, "SI").size else peak
