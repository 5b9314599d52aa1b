"""A named file, how to read it, and what the reader has to say about it."""

from collections.abc import Iterator, Mapping
from contextlib import contextmanager
from contextvars import ContextVar
from dataclasses import dataclass, field
from pathlib import Path

from pipebed.limits import MAX_FILE_BYTES
from pipebed.readers.text import decoded, read_bytes, refusal
from pipebed.record.errors import CaseError
from pipebed.units.numbers import DecimalMark

GEOGRAPHIC = (
    "The coordinates are longitude and latitude. Degrees are not lengths, so distances and angles "
    "along the pipe would be wrong.",
    'Put them in a file with the headings longitude and latitude, or add crs = "EPSG:4326" beside `file`.',
)


@dataclass
class Source:
    path: Path
    sheet: str | None = None
    layer: str | None = None
    columns: Mapping[str, str | int] = field(default_factory=dict)
    unit: str | Mapping[str, str] | None = None
    route_unit: str | None = None
    decimal: DecimalMark | None = None
    encoding: str | None = None
    warnings: list[str] = field(default_factory=list)
    crs: str | None = None
    centre: list[float] = field(default_factory=list)  # longitude and latitude of x = y = 0, once known

    def content(self) -> bytes:
        return read_bytes(self.path, MAX_FILE_BYTES)

    def text(self) -> str:
        return decoded(self.content(), self.path, self.encoding)

    def refusal(self, cause: str, remedy: str, where: str = "") -> CaseError:
        return refusal(self.path, cause, remedy, where)

    def warn(self, warning: str) -> None:
        self.warnings.append(f"{self.path.name}: {warning}")


_CASE: ContextVar[tuple[Path, str | None, list[float]] | None] = ContextVar("case", default=None)


@contextmanager
def files_in(folder: Path, route_unit: str | None) -> Iterator[None]:
    """While a case is validated: its folder, and the unit of chainages that state none."""
    token = _CASE.set((folder, route_unit, []))
    try:
        yield
    finally:
        _CASE.reset(token)


_SLASHES = str.maketrans({"\\": "/", "\b": "/b", "\f": "/f", "\n": "/n", "\r": "/r", "\t": "/t"})


def path_in(folder: Path, name: str) -> Path:
    """Also as typed on Windows, where TOML makes a tab of the middle of "site\\test.gef"."""
    return folder / name.rstrip().translate(_SLASHES).lstrip()


def named(name: str) -> Source:
    """Beside the case file that is being read; for a case built in Python, in the working folder."""
    folder, unit, centre = _CASE.get() or (Path(), None, [])
    return Source(path_in(folder, name), route_unit=unit, centre=centre)
