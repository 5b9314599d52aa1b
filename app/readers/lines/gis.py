"""Shapefiles and GeoPackages, through pyogrio."""

import struct
import tempfile
import warnings
from collections import Counter
from collections.abc import Iterator
from dataclasses import replace
from pathlib import Path, PurePosixPath
from typing import Any

import numpy as np

from pipebed.limits import MAX_FILE_BYTES, MAX_ROWS
from pipebed.readers.archive import Archive
from pipebed.readers.grid import too_many_rows
from pipebed.readers.lines.pieces import Line, Shape, feature, one_line, unless_a_grid
from pipebed.readers.source import Source
from pipebed.record.arrays import Array
from pipebed.record.errors import CaseError

# GDAL goes by a file's content, and some of its formats open other files or addresses.
_STARTS = {".shp": b"\x00\x00\x27\x0a", ".gpkg": b"SQLite format 3\x00"}
BESIDE_A_SHAPEFILE = (".shx", ".dbf", ".prj", ".cpg")
SUFFIXES = tuple(_STARTS)


def read(source: Source) -> Line:
    path = source.path
    files = {path.suffix.lower(): source.content()}
    for other in path.parent.iterdir() if ".shp" in files else ():
        if other.stem.lower() == path.stem.lower() and other.suffix.lower() in BESIDE_A_SHAPEFILE:
            files[other.suffix.lower()] = replace(source, path=other).content()
    return _line(source, [(path.stem, files)])


def read_zipped(source: Source, archive: Archive) -> Line:
    sets = []
    for name in map(PurePosixPath, archive.ending(*SUFFIXES)):
        own = archive.ending(
            *(str(name.with_suffix(one)).lower() for one in (name.suffix, *BESIDE_A_SHAPEFILE))
        )
        own = [one for one in own if len(one.rpartition(".")[0]) == len(str(name.with_suffix("")))]
        sets.append(
            (name.stem, {PurePosixPath(one).suffix.lower(): archive.read(one, MAX_FILE_BYTES) for one in own})
        )
    return _line(source, sets)


def _line(source: Source, sets: list[tuple[str, dict[str, bytes]]]) -> Line:
    try:
        import pyogrio
    except ImportError:
        cause = "Reading shapefiles and GeoPackages needs the extra `gis`."
        raise source.refusal(cause, "Install it: pip install pyogrio.") from None
    shapes, left_out = list[Shape](), Counter[str]()
    restore = pyogrio.get_gdal_config_option("SHAPE_RESTORE_SHX")
    try:
        for name, files in sets:
            kind = next(suffix for suffix in SUFFIXES if suffix in files)
            if not files[kind].startswith(_STARTS[kind]):
                raise ValueError("it starts as something else")
            pyogrio.set_gdal_config_options({"SHAPE_RESTORE_SHX": ".shx" not in files})
            # In a copy, since GDAL writes beside what it opens.
            with tempfile.TemporaryDirectory(ignore_cleanup_errors=True) as folder, warnings.catch_warnings():
                warnings.simplefilter("ignore")
                for suffix, content in files.items():
                    (Path(folder) / f"route{suffix}").write_bytes(content)
                path = Path(folder) / f"route{kind}"
                for layer, geometry in pyogrio.list_layers(path):
                    if geometry is not None:
                        shapes += _shapes(path, layer, name if kind == ".shp" else layer, source, left_out)
                    if len(shapes) > MAX_ROWS:
                        raise too_many_rows(source)
    except CaseError:
        raise
    except Exception as error:  # GDAL's errors come as many kinds
        cause = f"This is not a readable shapefile or GeoPackage ({str(error)[:80]})."
        raise source.refusal(cause, "Export it again.") from None
    finally:
        pyogrio.set_gdal_config_options({"SHAPE_RESTORE_SHX": restore})
    line = one_line(unless_a_grid(shapes, source), source, left_out)
    if source.crs is None and not all(shape.crs for shape in shapes if len(shape.piece) > 1):
        source.warn("it names no coordinate system, as a .prj file would. Give `crs` beside `file`.")
    return line


def _shapes(path: Path, layer: str, name: str, source: Source, left_out: Counter[str]) -> Iterator[Shape]:
    from pyogrio.raw import read as read_layer

    about, _, geometries, fields = read_layer(
        path, layer=layer, max_features=MAX_ROWS + 1, datetime_as_string=True
    )
    if len(geometries) > MAX_ROWS:
        raise too_many_rows(source)
    crs = None if "Undefined" in str(about["crs"])[:40] else about["crs"]
    for at, geometry in enumerate(geometries):
        values: dict[str, Any] = {
            key: column[at] for key, column in zip(about["fields"], fields, strict=True)
        }
        if geometry is None:
            left_out["feature without geometry"] += 1
            continue
        for points in _parts(memoryview(geometry), [0], left_out):
            shape = feature(points, values, crs)
            yield shape._replace(name=shape.name or name, aliases=(name, *shape.aliases))


def _parts(content: memoryview, at: list[int], left_out: Counter[str]) -> Iterator[Array]:
    """The points and lines of a geometry in well-known binary, which starts at `at`."""
    order = "<" if content[at[0]] else ">"
    at[0] += 1

    def whole() -> int:
        at[0] += 4
        return int(struct.unpack_from(f"{order}I", content, at[0] - 4)[0])

    code = whole()
    extra, kind = divmod(code & 0xFFFF, 1000)
    levels, measures = bool(code >> 31) or extra in (1, 3), bool(code >> 30 & 1) or extra in (2, 3)

    def points(count: int) -> Array:
        numbers = np.frombuffer(content, f"{order}f8", count * (2 + levels + measures), at[0])
        at[0] += numbers.nbytes
        return numbers.reshape(count, 2 + levels + measures)[:, : 2 + levels]

    if kind in (1, 2):
        yield points(1 if kind == 1 else whole())
    elif kind == 3:
        left_out["polygon"] += 1
        for _ in range(whole()):
            points(whole())
    elif kind in (4, 5, 6, 7):
        for _ in range(whole()):
            yield from _parts(content, at, left_out)
    else:
        left_out["surface"] += 1
