"""Lists of a case that come from a named file. Their rows are put in its place, as if they had been typed."""

import re
from collections.abc import Sequence
from dataclasses import replace
from typing import Any

from pipebed.case.base.file import File, Read, Request
from pipebed.case.base.forms import forms, is_file, keys
from pipebed.case.base.plain import PlainTable
from pipebed.readers.source import Source
from pipebed.record.errors import CaseError, InputProblem, nearest


class FileRows(tuple[Any, ...]):
    """A validated list that remembers the file it came from."""

    source: str
    warnings: tuple[str, ...]
    by_point: bool  # as in `Read`


class Files:
    """Reads the files that one table names. `given` is then that table with their rows."""

    def __init__(self, model: type[PlainTable], given: dict[str, Any], named: list[str]) -> None:
        self.given = dict(given)
        self.problems: list[InputProblem] = []
        self._failed: set[str] = set()
        self._places: dict[str, list[str]] = {}
        self._files: dict[str, list[tuple[Source, Read]]] = {}
        self._route: tuple[Source, Read] | None = None
        self._unread = ""
        for key in named:
            self._expand(model, key)

    def _expand(self, model: type[PlainTable], key: str) -> None:
        listed = isinstance(self.given[key], list | tuple)
        rows: list[Any] = []
        places = self._places[key] = []
        for count, entry in enumerate(self.given[key] if listed else [self.given[key]], 1):
            if not is_file(entry):
                rows.append(entry)
                places.append("")
                continue
            if str(entry["file"] if isinstance(entry, dict) else entry) == self._unread:
                self._failed.add(key)
                continue
            try:
                read, source = self._read(model, key, entry)
            except CaseError as error:
                place = f"{key}[{count}]" if listed else key
                self.problems += [replace(f, place=f"{place}.{f.place}".rstrip(".")) for f in error.problems]
                self._failed |= {key, "unit"}
                if key == "points":  # a profile in the route's own file cannot be placed without them
                    self._unread = str(entry["file"] if isinstance(entry, dict) else entry)
                continue
            read.before = len(rows)
            rows += read.rows
            places += [f"{source.path}, {at}".rstrip(", ") for at in read.places or [""] * len(read.rows)]
            self.given |= read.beside
            self._files.setdefault(key, []).append((source, read))
        self.given[key] = rows

    def _read(self, model: type[PlainTable], key: str, entry: Any) -> tuple[Read, Source]:
        form = forms(model)[key].items
        assert form
        table = entry if isinstance(entry, dict) else {"file": entry}
        shared = {name: value for name, value in table.items() if name in _row_keys(form.tables)}
        shared = {name: value for name, value in shared.items() if name not in keys(File)}
        for name in table.keys() - shared.keys() - keys(File).keys():
            if meant := nearest(name, [*keys(File), *_row_keys(form.tables)]):
                raise CaseError(InputProblem(name, "This key is not known.", f"Did you mean `{meant}`?"))
        options = {name: value for name, value in table.items() if name not in shared}
        file = File.model_validate(options | {"file": str(table["file"])})
        source = file.source(self.given.get("unit"))
        source.centre = self._route[0].centre if self._route else source.centre
        row: Any = form.tables[0]
        read = row.read_rows(Request(file, source, key, form, self.given, self._route, shared))
        for name, value in shared.items():
            if not isinstance(value, dict) and all(row.get(name, value) != value for row in read.rows):
                source.warn(f"every row has its own `{name}`, so the one beside `file` is not used.")
        read.rows = [_merged(shared, row) for row in read.rows] if shared else read.rows
        if key == "points":
            self._route = source, read
        return read, source

    def located(self, problems: Sequence[InputProblem]) -> list[InputProblem]:
        """The problems of the files, and those of the table with the row of any file that they stem from."""
        found = list(self.problems)
        for problem in problems:
            if re.split(r"[.\[]", problem.place)[0] in self._failed:
                continue
            row = re.match(r"(\w+)\[(\d+)\]", problem.place)
            if row and row[1] in self._places and not problem.source:
                problem = replace(problem, source=self._places[row[1]][int(row[2]) - 1])
            found.append(problem)
        return found

    def mark(self, model: PlainTable) -> None:
        for key, files in self._files.items():
            rows = vars(model)[key] = FileRows(getattr(model, key))
            rows.source = " and ".join(
                f"{source.path.name} ({read.how})" if read.how else source.path.name for source, read in files
            )
            rows.warnings = tuple(warning for source, _ in files for warning in _first_few(source.warnings))
            rows.by_point = any(read.by_point for _, read in files)


def _first_few(warnings: list[str]) -> list[str]:
    """Of those that differ only in their numbers, so that no kind of warning crowds out another."""
    kinds: dict[str, list[str]] = {}
    for warning in dict.fromkeys(warnings):
        kinds.setdefault(re.sub(r"\d+", "", warning), []).append(warning)
    for same in kinds.values():
        same[9:] = (
            [f"{one} So are {len(same) - 10} more." for one in same[9:10]] if len(same) > 10 else same[9:]
        )
    return [warning for same in kinds.values() for warning in same]


def _row_keys(tables: list[Any]) -> set[str]:
    return {key for table in tables for key in keys(table).values()}


def _merged(shared: dict[str, Any], own: dict[str, Any]) -> dict[str, Any]:
    both = (key for key in own if isinstance(own[key], dict) and isinstance(shared.get(key), dict))
    return shared | own | {key: shared[key] | own[key] for key in both}
