"""KML, KMZ and GPX: lines in longitude and latitude."""

import re
from collections import Counter
from collections.abc import Iterable, Iterator
from xml.etree.ElementTree import Element

import numpy as np

from pipebed.limits import MAX_FILE_BYTES
from pipebed.readers.archive import Archive
from pipebed.readers.crs import WGS84
from pipebed.readers.lines.pieces import Line, Shape, one_line, piece
from pipebed.readers.markup import read_xml, where
from pipebed.readers.source import Source

_OTHERS = ("Polygon", "LinearRing", "Model", "GroundOverlay")
_OVER_THE_SEA = "its altitudes are taken as the pipe's levels. They count from sea level, unlike some datums."


def read_zipped(source: Source, archive: Archive) -> Line:
    """Every KML in it, since the first may only link to the others."""
    names = archive.ending(".kml")
    return read(source, (read_xml(source, archive.read(name, MAX_FILE_BYTES)) for name in names), names)


def read(source: Source, roots: Iterable[Element], parts: list[str] | None = None) -> Line:
    shapes: list[Shape] = []
    left_out: Counter[str] = Counter()
    within = {name.rpartition("/")[2] for name in parts or ()}
    for root in roots:
        shapes += _shapes(root, (), source, left_out)
        links = [link.findtext(".//href", "").strip() for link in root.iter("NetworkLink")]
        for link in links:
            if "//" in link or link.rpartition("/")[2] not in within:
                left_out["link to another file, which is never followed"] += 1
                source.warn(f"it links to {link[:80]!r}, which is not read.")
    return one_line(shapes, source, left_out)


def _shapes(node: Element, names: tuple[str, ...], source: Source, left_out: Counter[str]) -> Iterator[Shape]:
    """`names` are those of the placemark and the folders around it, from the inside out."""
    if node.tag in ("Placemark", "Folder", "Document"):
        data = node.findall("ExtendedData//value") + node.findall("ExtendedData//SimpleData")
        own = (node.findtext("name", ""), node.get("id", ""), *(one.text or "" for one in data))
        names = (*(" ".join(one.split()) for one in own), *names)
    if node.tag in _OTHERS:
        left_out[node.tag] += 1
    elif node.tag in ("LineString", "Point", "Track"):
        if node.tag == "Track":
            tuples = [(one.text or "").split() for one in node.iter("coord")]
        else:
            text = ",".join(part.strip() for part in node.findtext("coordinates", "").split(","))
            tuples = [one.rstrip(",").split(",") for one in text.split()]
        points, remark = piece([_numbers(one, source, node) for one in tuples]), ""
        mode = node.findtext("altitudeMode", "").strip() or "clampToGround"
        if np.nan_to_num(points[:, 2]).any() and source.columns.get("z") != "":
            remark = f"its altitudes are {mode[:30]}, and so are no levels. Only the plan is read."
            remark = _OVER_THE_SEA if mode == "absolute" else remark
        if mode != "absolute":
            points[:, 2] = np.nan
        yield Shape(points, names[0] if names else "", names[1:], remark, WGS84)
    else:
        for child in node:
            yield from _shapes(child, names, source, left_out)


def _numbers(texts: list[str], source: Source, node: Element) -> list[float]:
    if not 2 <= len(texts) <= 3 or not all(
        re.fullmatch(r"[-+]?(\d+\.?\d*|\.\d+)([eE][-+]?\d+)?", t) for t in texts
    ):
        cause = f"{','.join(texts)[:60]!r} is not a longitude, a latitude and perhaps an altitude."
        raise source.refusal(cause, "Write each point as in 5.1,52.1,0, with decimal points.", where(node))
    return [float(text) for text in texts]


def read_gpx(source: Source, root: Element) -> Line:
    def shape(points: list[Element], name: str) -> Shape:
        rows = [
            _numbers([one.get("lon", "").strip(), one.get("lat", "").strip()], source, one) for one in points
        ]
        levels = any(one.find("ele") is not None for one in points)
        remark = "its elevations are the receiver's, and so no levels of the pipe. Only the plan is read."
        return Shape(piece(rows), name.strip(), (), remark * levels, WGS84)

    shapes = [shape([one], one.findtext("name", "")) for one in root.iter("wpt")]
    for line in (*root.iter("trk"), *root.iter("rte")):
        shapes.append(shape([*line.iter("trkpt"), *line.iter("rtept")], line.findtext("name", "")))
    return one_line(shapes, source)
