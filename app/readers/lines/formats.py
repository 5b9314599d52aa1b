"""Which reader a route's file goes to."""

from pipebed.readers.archive import Archive, is_zip
from pipebed.readers.lines import abaqus, dxf, geojson, kml, mesh
from pipebed.readers.lines.pieces import Line
from pipebed.readers.markup import read_xml
from pipebed.readers.source import Source

_XML = (".kml", ".kmz", ".gpx", ".xml", ".landxml", ".gml", ".zip")
_READERS = {
    ".dxf": dxf.read,
    ".dwg": dxf.read,
    ".geojson": geojson.read,
    ".json": geojson.read,
    ".inp": abaqus.read,
    **dict.fromkeys(mesh.FORMATS, mesh.read),
}
DRAWINGS = (*_READERS, *_XML)


def read_line(source: Source) -> Line:
    return _READERS.get(source.path.suffix.lower(), _by_content)(source)


def _by_content(source: Source) -> Line:
    content = source.content()
    if is_zip(content):
        return kml.read_zipped(source, Archive(source, content))
    root = read_xml(source, content)
    if root.tag.lower() == "gpx":
        return kml.read_gpx(source, root)
    return kml.read(source, [root])
