"""The case's folder, outside which nothing is read or written; and the examples to start from."""

import os
import re
import tomllib
from collections.abc import Iterator
from itertools import count
from pathlib import Path
from typing import NamedTuple

from pipebed.api.examples import companions, shipped_files
from pipebed.catalogue import KINDS
from pipebed.limits import MAX_FILE_BYTES, MEGABYTE
from pipebed.output.folder import replace_file
from pipebed.readers.lines.gis import BESIDE_A_SHAPEFILE
from pipebed.readers.text import read_bytes, refusal, require_within
from pipebed.record.errors import CaseError, InputProblem

# Windows forbids the signs, and takes the names for devices.
_NO_NAME = re.compile(r'[\x00-\x1f/\\:*?"<>|]|^\.|[. ]$|^(con|prn|aux|nul|com\d|lpt\d)(\.|$)|^$|.{200}', re.I)
_OF_A_SHAPEFILE = (".shp", *BESIDE_A_SHAPEFILE)


class Example(NamedTuple):
    name: str
    kind: str
    title: str


def examples() -> list[Example]:
    """Kind by kind, each with its plainest example first."""
    found = []
    for name, file in shipped_files().items():
        if name.endswith(".toml") and "case" not in (data := tomllib.loads(file.read_text("utf-8"))):
            found.append(Example(name, data.get("kind", "beam"), data.get("title", name)))
    return sorted(found, key=lambda one: (one.name != KINDS[one.kind].example, one.name))


def plain_name(name: str) -> str:
    if _NO_NAME.search(name):
        remedy = 'Give a name alone, without a folder or any of / \\ : * ? " < > |.'
        raise CaseError(InputProblem(name[:80], "This is no name for a file in the case's folder.", remedy))
    return name


def case_name(name: str) -> str:
    return plain_name(name) if name.lower().endswith(".toml") else f"{plain_name(name)}.toml"


def cases(folder: Path) -> list[str]:
    return sorted((path.name for path in folder.glob("*.toml") if path.is_file()), key=str.casefold)


def _names_like(name: str) -> Iterator[str]:
    yield name
    yield from (f"{Path(name).stem}_{number}{Path(name).suffix}" for number in count(2))


def free_name(folder: Path, name: str) -> str:
    return next(one for one in _names_like(name) if not os.path.lexists(folder / one))


def store(folder: Path, name: str, content: bytes) -> str:
    """Keeps a file in the folder, and returns its name there. No other file is replaced."""
    if len(content) > MAX_FILE_BYTES:
        cause = f"The file is larger than the limit of {MAX_FILE_BYTES // MEGABYTE} MB."
        raise refusal(Path(name), cause, "Leave out what the analysis does not need.")
    try:
        for path in (folder / one for one in _names_like(plain_name(name))):
            if not os.path.lexists(path):
                replace_file(path, content)
                break
            same_size = not path.is_symlink() and path.is_file() and path.stat().st_size == len(content)
            if same_size and path.read_bytes() == content:
                break
    except OSError as error:
        raise refusal(folder / name, f"Cannot write: {error.strerror}.", "Check the folder.") from None
    return path.name


def kept_together(folder: Path, stored: dict[str, str]) -> list[str]:
    """The names of dropped files, from each one's own name to that under which it was `stored`.

    A shapefile is known by its .shp. Its parts must share a name, though `store` numbers each on its own.
    """
    for name in stored.values():
        require_within(folder, folder / name)
    names = []
    for own, name in stored.items():
        if (path := Path(own.lower())).suffix == ".shp":
            parts = {
                Path(kept).suffix: read_bytes(folder / kept, MAX_FILE_BYTES)
                for other, kept in stored.items()
                if Path(other.lower()).stem == path.stem and Path(other.lower()).suffix in _OF_A_SHAPEFILE
            }
            name = next(one for one in _names_like(plain_name(own)) if _has_room(folder / one, parts))
            for suffix, content in parts.items():
                store(folder, Path(name).stem + suffix, content)
        names += [name] * (path.suffix not in BESIDE_A_SHAPEFILE)
    return names


def _has_room(shapefile: Path, parts: dict[str, bytes]) -> bool:
    """Whether no part of another shapefile has this name."""
    wanted = {suffix.lower(): content for suffix, content in parts.items()}
    return all(
        path.is_file()
        and not path.is_symlink()
        and read_bytes(path, MAX_FILE_BYTES) == wanted.get(path.suffix.lower())
        for path in shapefile.parent.iterdir()
        if path.stem.lower() == shapefile.stem.lower() and path.suffix.lower() in _OF_A_SHAPEFILE
    )


def example_text(folder: Path, name: str) -> str:
    """The files that the example reads are put in the folder."""
    shipped = shipped_files()
    text = shipped[name].read_text("utf-8")
    for other in companions(text):
        text = text.replace(f'"{other}"', f'"{store(folder, other, shipped[other].read_bytes())}"')
    return text
