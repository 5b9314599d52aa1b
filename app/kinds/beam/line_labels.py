"""Names the line in messages, values, charts and tables, where a case has branches."""

from collections.abc import Iterable, Iterator, Mapping, Sequence
from dataclasses import replace

from pipebed.record.checks import MAIN
from pipebed.record.tables import Chart, Column, Table, stacked
from pipebed.record.values import Value

_MOST_NAMED = 8


def on_line(name: str | None, text: str) -> str:
    return text if name in (None, MAIN) else f'On branch "{name}": {text}'


def said_once(by_line: Mapping[str | None, Iterable[str]]) -> Iterator[str]:
    """Each text with all the lines of which it holds."""
    names: dict[str, list[str | None]] = {}
    for name, texts in by_line.items():
        for text in dict.fromkeys(texts):
            names.setdefault(text, []).append(name)
    for text, (first, *others) in names.items():
        if not others:
            yield on_line(first, text)
            continue
        named = [f'"{name}"' for name in (first, *others)]
        named[_MOST_NAMED:] = [f"{len(named) - _MOST_NAMED} more"] * (len(named) > _MOST_NAMED)
        yield f"On the lines {', '.join(named[:-1])} and {named[-1]}: {text}"


def values_of(name: str | None, number: int, values: Iterable[Value]) -> list[Value]:
    """`number` is that of the branch among the lines, and 0 for the main line."""
    return [
        replace(one, name=f"branch_{number}_{one.name}", group=f'Branch "{name}". {one.group}')
        if number
        else one
        for one in values
    ]


def charts_of(name: str | None, number: int, charts: Iterable[Chart]) -> list[Chart]:
    return [
        replace(one, name=f"branch_{number}_{one.name}", title=f'Branch "{name}". {one.title}')
        if number
        else one
        for one in charts
    ]


def together(by_line: Mapping[str | None, Sequence[Table]]) -> tuple[Table, ...]:
    """The like tables of all lines as one, with a column that names the line."""
    if len(by_line) == 1:
        return tuple(*by_line.values())
    labelled = []
    for name, tables in by_line.items():
        for table in tables:
            line = Column("line", "number", (name,) * len(table.columns[0].cells))
            labelled.append(replace(table, columns=(line, *table.columns)))
    return stacked(labelled)
