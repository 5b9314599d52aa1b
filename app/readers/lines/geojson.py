"""GeoJSON, and the JSON that ArcGIS exports."""

import json
from collections import Counter
from collections.abc import Iterator
from typing import Any

import numpy as np

from pipebed.readers.lines.pieces import Line, Shape, feature, one_line, unless_a_grid
from pipebed.readers.source import Source


def read(source: Source) -> Line:
    text, left_out = source.text(), Counter[str]()
    try:
        document = json.loads(text)
        shapes = list(_shapes(document, {}, None, left_out))
        if document.get("hasM") and not document.get("hasZ"):  # the third number is then a measure
            for shape in shapes:
                shape.piece[:, 2] = np.nan
    except json.JSONDecodeError as error:
        cause = f"This is not JSON: {error.msg}."
        raise source.refusal(cause, "Export it again as GeoJSON.", f"line {error.lineno}") from None
    except (AttributeError, LookupError, TypeError, ValueError, OverflowError, RecursionError):
        raise source.refusal("This is not GeoJSON.", "Export the route as a LineString.") from None
    return one_line(unless_a_grid(shapes, source), source, left_out, groups=True)


def _shapes(item: Any, known: dict[str, Any], crs: str | None, left_out: Counter[str]) -> Iterator[Shape]:
    crs, kind = _crs(item) or crs, item.get("type", "").strip().lower()
    if "features" in item or kind == "geometrycollection":
        for part in item["features" if "features" in item else "geometries"]:
            yield from _shapes(part, known, crs, left_out)
    elif kind == "feature" or "geometry" in item:
        known = {"id": item.get("id")} | (item.get("properties") or item.get("attributes") or {})
        if item.get("geometry"):
            yield from _shapes(item["geometry"], known, crs, left_out)
        else:
            left_out["feature without geometry"] += 1
    elif kind in ("linestring", "multilinestring"):
        for points in item["coordinates"] if kind == "multilinestring" else [item["coordinates"]]:
            yield feature(points, known, crs)
    elif kind in ("point", "multipoint"):
        for point in item["coordinates"] if kind == "multipoint" else [item["coordinates"]]:
            yield feature([point], known, crs)
    elif kind in ("polygon", "multipolygon") or "rings" in item:
        left_out["polygon"] += 1
    else:
        yield from (feature(points, known, crs) for points in item["paths"])


def _crs(item: Any) -> str | None:
    if esri := item.get("spatialReference"):
        return str(esri.get("latestWkid") or esri.get("wkid") or esri["wkt"])
    if isinstance(crs := item.get("crs") or {}, str):
        return crs
    stated = crs.get("properties") or {}
    return str(stated.get("name") or stated.get("code") or stated.get("href") or "").strip() or None
