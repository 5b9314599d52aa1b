"""The pipe, elbow, beam and truss elements of an Abaqus input file, where its assembly puts them."""

import re
from collections import Counter
from collections.abc import Iterator
from dataclasses import dataclass, field, replace
from pathlib import Path
from typing import NamedTuple

import numpy as np

from pipebed.limits import MAX_ROWS
from pipebed.readers.grid import too_many_rows
from pipebed.readers.lines.pieces import Line, Shape, one_line, piece
from pipebed.readers.source import Source
from pipebed.record.arrays import Array
from pipebed.record.errors import CaseError

_LINE = re.compile(r"(?:B[23]|PIPE[23]|ELBOW3|T[23]D|FRAME[23])([123D])[A-Z]*")
# These make or move nodes and elements, so without them the line would be another.
_NOT_FOLLOWED = ("nfill", "ncopy", "nmap", "elcopy", "system")
_MOST_INCLUDED = 100


class _Card(NamedTuple):
    keyword: str
    options: dict[str, str]
    rows: list[list[str]]
    source: Source
    line: int

    def refusal(self, cause: str, remedy: str = "Write the input file again from Abaqus/CAE.") -> CaseError:
        return self.source.refusal(cause, remedy, f"line {self.line}")

    def name(self, option: str) -> str:
        return self.options.get(option, "").upper()


@dataclass
class _Part:
    nodes: dict[int, Array] = field(default_factory=dict)
    elements: dict[int, list[int]] = field(default_factory=dict)
    sets: dict[str, set[int]] = field(default_factory=dict)
    name: str = ""


def read(source: Source) -> Line:
    model, left_out = _Part(), Counter[str]()
    parts: dict[str, _Part] = {}
    instances = {"": model}
    part, placing, room = model, None, [4 * MAX_ROWS]
    for card in _cards(source):
        try:
            if card.keyword == "part":
                part = parts[card.name("name")] = _Part(name=card.name("name"))
            elif card.keyword == "instance":
                of, placing = parts[card.name("part")], card
                _spend(room, len(of.nodes) + len(of.elements) + sum(map(len, of.sets.values())), source)
                sets = {name: set(members) for name, members in of.sets.items()}
                part = instances[card.name("name")] = _Part(dict(of.nodes), dict(of.elements), sets, of.name)
            elif card.keyword in ("endpart", "endinstance"):
                if placing:
                    _place(part, placing)
                part, placing = model, None
            elif card.keyword == "elset":
                _add_set(card, part, instances, room)
            else:
                _define(card, part, left_out, room)
        except CaseError:
            raise
        except (ValueError, LookupError, ArithmeticError):
            raise card.refusal(
                f"*{card.keyword.upper()[:30]} is incomplete, or names what is not defined."
            ) from None
    if placing:
        raise placing.refusal("This instance has no end.")
    placed = instances if len(instances) > 1 else instances | parts
    return one_line(
        [one for name, part in placed.items() for one in _shapes(name, part, source)],
        source,
        left_out,
        groups=True,
    )


def _spend(room: list[int], count: int, source: Source) -> None:
    """A few lines can ask for any number of nodes."""
    room[0] -= max(count, 0)
    if room[0] < 0:
        raise too_many_rows(source)


def _cards(source: Source) -> list[_Card]:
    cards: list[_Card] = []
    _add_cards(source, source.path.resolve().parent, [], cards)
    return cards


def _add_cards(source: Source, folder: Path, included: list[str], cards: list[_Card]) -> None:
    continued = False
    for number, raw in enumerate(source.text().split("\n"), 1):
        if not (text := raw.strip()) or text.startswith("**"):
            continue
        cells = [cell.strip() for cell in text.rstrip(", ").split(",")]
        if text.startswith("*"):
            keyword = "".join(cells.pop(0)[1:].lower().split())
            cards.append(_Card(keyword, {}, [], source, number))
        elif not cards:
            continue
        elif not continued or "=" not in text:
            cards[-1].rows.append(cells)
            continued = False
            continue
        card, continued = cards[-1], text.endswith(",")
        for key, _, value in (cell.partition("=") for cell in cells):
            card.options[key.strip().lower()] = value.strip(' "')
        if card.keyword in ("include", "node", "element") and (name := card.options.pop("input", "")):
            path = folder / name.replace("\\", "/")
            included.append(name)
            if len(included) > _MOST_INCLUDED or not path.resolve().is_relative_to(folder):
                cause = (
                    f"{name[:80]!r} is outside this folder, or beyond the limit of {_MOST_INCLUDED} files."
                )
                raise card.refusal(cause, "Put the pipe's nodes and elements in the file itself.")
            if card.keyword == "include":
                cards.pop()
            _add_cards(replace(source, path=path), folder, included, cards)


def _numbers(row: list[str]) -> list[float]:
    numbers = [float(cell.lower().replace("d", "e") or 0) for cell in row]
    if not all(abs(number) < 1e15 for number in numbers):
        raise ValueError
    return numbers


def _whole(row: list[str], *defaults: int) -> list[int]:
    """As many as there are defaults, which stand for cells that are blank or left off."""
    return [
        int(cell) if cell else one for cell, one in zip(row + [""] * len(defaults), defaults, strict=False)
    ]


def _define(card: _Card, part: _Part, left_out: Counter[str], room: list[int]) -> None:
    made: list[int] = []
    straight = card.name("system") in ("", "R", "RC") and card.name("line") in ("", "L")
    if (card.keyword in _NOT_FOLLOWED and card.rows) or (card.keyword in ("node", "ngen") and not straight):
        remedy = "Import the file into Abaqus/CAE and write it again, which lists every node and element."
        raise card.refusal(
            f"*{card.keyword.upper()} makes or moves the mesh in a way that is not read.", remedy
        )
    if card.keyword == "node":
        part.nodes |= {int(row[0]): np.array([*_numbers(row[1:4]), 0, 0, 0][:3], float) for row in card.rows}
    elif card.keyword == "ngen":
        for first, last, step in (_whole(row, 0, 0, 1) for row in card.rows):
            _spend(room, len(labels := range(first, last + np.sign(step), step)), card.source)
            points = np.linspace(part.nodes[first], part.nodes[last], len(labels))
            part.nodes |= dict(zip(labels, points, strict=True))
    elif card.keyword == "element" and (kind := _LINE.fullmatch(card.name("type"))):
        # A node after these only orients the section. B33 and T3D2 have two; B32 and T3D3 three.
        count = 3 if kind[1] == ("3" if kind[0].startswith("T") else "2") else 2
        for row in card.rows:
            made.append(int(row[0]))
            part.elements[made[-1]] = [int(row[1 + at]) for at in range(count)]
    elif card.keyword == "element":
        left_out[card.name("type")[:20]] += len(card.rows)
    elif card.keyword == "elgen":
        for master, count, step, label_step, rows in (_whole(row, 0, 1, 1, 1, 1) for row in card.rows):
            if master in part.elements:
                if rows > 1:
                    raise card.refusal("*ELGEN makes several rows of line elements, which is not read.")
                _spend(room, count, card.source)
                for at in range(count):
                    made.append(master + at * label_step)
                    part.elements[made[-1]] = [node + at * step for node in part.elements[master]]
    if made and card.name("elset"):
        part.sets.setdefault(card.name("elset"), set()).update(made)


def _add_set(card: _Card, part: _Part, instances: dict[str, _Part], room: list[int]) -> None:
    name, part = card.name("elset"), instances[card.name("instance")] if card.name("instance") else part
    for row in card.rows:
        if "generate" in card.options:
            first, last, step = _whole(row, 0, 0, 1)
            labels = range(first, last + 1, step)
            fewer = labels if len(labels) < len(part.elements) else part.elements
            _spend(room, len(fewer), card.source)
            part.sets.setdefault(name, set()).update(n for n in fewer if n in labels and n in part.elements)
            continue
        for cell in (cell.strip('"').upper() for cell in row if cell):
            instance, _, member = cell.partition(".")
            owners, member = (
                ([instances[instance]], member) if member and instance in instances else ([part], cell)
            )
            if owners[0] is instances[""] and not member.isdigit():  # a set of the assembly spans instances
                owners = list(instances.values())
            for owner in owners:
                members = {int(member)} if member.isdigit() else owner.sets.get(member, set())
                _spend(room, 0 if member.isdigit() else len(members) + 1, card.source)
                owner.sets.setdefault(name, set()).update(members)


def _place(part: _Part, instance: _Card) -> None:
    """The translation first, then the rotation about the line through two points."""
    rows = [_numbers(row) for row in instance.rows]
    points = np.array(list(part.nodes.values())).reshape(-1, 3)
    if rows and len(rows[0]) < 7:
        points = points + np.array([*rows.pop(0), 0, 0][:3])
    if rows:
        centre, axis, angle = (
            np.array(rows[0][:3]),
            np.subtract(rows[0][3:6], rows[0][:3]),
            np.radians(rows[0][6]),
        )
        axis, arms = axis * (1 / float(np.linalg.norm(axis))), points - centre
        along = np.outer(arms @ axis, axis)
        points = (
            centre + along + (arms - along) * np.cos(angle) + np.cross(axis, arms) * np.sin(angle)
        ).round(10)
    part.nodes = dict(zip(part.nodes, points, strict=True))


def _shapes(instance: str, part: _Part, source: Source) -> Iterator[Shape]:
    sets: dict[int, list[str]] = {}
    for name, members in part.sets.items():
        for label in members:
            sets.setdefault(label, []).append(name)
    for label, nodes in part.elements.items():
        if missing := [node for node in nodes if node not in part.nodes]:
            cause = f"Element {label} has the node {missing[0]}, which is not defined."
            raise source.refusal(cause, "Put the pipe's nodes in the file.")
        own = sets.get(label, [])
        names = [*own, instance, part.name, *(f"{instance}.{name}" for name in own)]
        yield Shape(piece([part.nodes[node] for node in nodes]), names[0], names)
