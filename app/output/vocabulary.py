"""Inputs and derived values in an engineer's words, from vocabulary.txt and values.txt in templates/."""

import re
from collections.abc import Iterable, Iterator
from functools import cache
from itertools import groupby
from pathlib import Path
from typing import NamedTuple

from pipebed.record.values import Value
from pipebed.units.text import capitalised

_INDEX = re.compile(r"\[(\d+)\]")
# What keeps the names of derived values apart. The heading of their group says it in words.
_OWNER = re.compile(r"^(branch_\d+_)?((stage_\d+_)?(soil|ground|section)_\d+_)?(.*\.)?")
_TYPED_BY_USERS = ("name", "file", "line", "support", "grade", "between", "occasional", "datum", "sheet")


class Entry(NamedTuple):
    words: str
    symbol: str
    key: str
    values: list[Value]  # several for a list


class Heading(NamedTuple):
    words: str
    key: str
    entries: list[Entry]


@cache
def vocabulary(file: str = "vocabulary.txt") -> dict[str, tuple[str, str]]:
    lines = (Path(__file__).with_name("templates") / file).read_text("utf-8").splitlines()
    rows = (line.split(" | ") for line in lines if line and not line.startswith("#"))
    return {key: (words, "".join(symbol)) for key, words, *symbol in rows}


def term(place: str) -> tuple[str, str]:
    """The words and the symbol. Where the vocabulary has none, the key is spelt out."""
    parts, known = _INDEX.sub("", place).split("."), vocabulary()
    endings = [".".join(parts[start:]) for start in range(len(parts))]
    if place.endswith("]"):
        endings.append(f"{parts[-1]}[]")
    return next(
        (known[one] for one in endings if one in known), (capitalised(parts[-1].replace("_", " ")), "")
    )


def table_in_words(place: str) -> str:
    """stage[2].ground[1] is "Stage 2, ground movement 1"."""
    parts = place.split(".")
    found: list[str] = []
    for count, part in enumerate(parts, 1):
        words = term(".".join(parts[:count]))[0]
        if found and (words.lower().startswith(found[-1].lower()) or found[-1].lower() in words.lower()):
            found.pop()  # "Pipe material" says "Pipe" already
        words = words[0].lower() + words[1:] if found and words[1:2].islower() else words
        found.append(" ".join([words, *_INDEX.findall(part)]))
    return capitalised(", ".join(found))


def input_in_words(place: str) -> str:
    """With its table: soil[2].cohesion is "Soil zone 2: Cohesion"."""
    table, _, last = place.rpartition(".")
    words = term(place.rpartition("[")[0] if last.endswith("]") else place)[0]
    words += f", entry {last.rpartition('[')[2][:-1]}" if last.endswith("]") else ""
    return f"{table_in_words(table)}: {words}" if table else words


def inputs_in_words(inputs: Iterable[Value]) -> Iterator[Heading]:
    for table, values in groupby(inputs, lambda value: value.group or "case"):
        entries = [
            Entry(*term(place), place.removeprefix(f"{table}."), list(listed))
            for place, listed in groupby(values, lambda value: re.sub(r"\[\d+\]$", "", value.name))
        ]
        yield Heading(table_in_words(table), "" if table == "case" else table, entries)


def entry_in_words(value: Value) -> str:
    """A text input. A choice is spelt out and a reading is put in order; a user's own name stays as it is."""
    text = str(value.value)
    if _INDEX.sub("", value.name).rpartition(".")[2] in _TYPED_BY_USERS:
        return text
    if reading := re.fullmatch(r"at = ([^=]+), value = ([^=]+)", text):
        return f"{reading[2]} at {reading[1]}"
    if f"={text}" in vocabulary():
        return vocabulary()[f"={text}"][0]
    return text.replace("_", " ") if re.fullmatch(r"[a-z_]+", text) else text


def value_in_words(value: Value) -> str:
    """Its name under the heading of its group: soil_2_N_qh is "Lateral factor for sand"."""
    if value.group == "Capacity":  # these are named by the id of a check, whose title is their formula
        return value.formula
    name, known = _OWNER.sub("", value.name), vocabulary("values.txt")
    if name not in known and ": " in value.group:  # "Ring: side support" has side_support_hoop_stress
        load_case = re.findall(r"[^\W_]+", value.group.partition(": ")[2].lower())
        name = name.removeprefix("".join(f"{word}_" for word in load_case))
    if name in known:
        return known[name][0]
    if (number := re.search(r"\d+", name)) and (general := name.replace(number[0], "N")) in known:
        return known[general][0].removesuffix("N") + number[0]
    return capitalised(name.replace("_", " "))


def value_with_group(value: Value) -> str:
    """Its name where no heading stands above it."""
    words = value_in_words(value)
    return words if value.group in ("", "Conclusion", words) else f"{words} ({value.group})"
