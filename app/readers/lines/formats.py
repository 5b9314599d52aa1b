"""Which reader a route's file goes to."""

from pipebed.limits import MAX_FILE_BYTES
from pipebed.readers.archive import Archive, is_zip
from pipebed.readers.lines import abaqus, dxf, geojson, gis, gml, kml, landxml, mesh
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
    **dict.fromkeys(gis.SUFFIXES, gis.read),
    **dict.fromkeys(mesh.FORMATS, mesh.read),
}
DRAWINGS = (*_READERS, *_XML)


def read_line(source: Source) -> Line:
    return _READERS.get(source.path.suffix.lower(), _by_content)(source)


def _by_content(source: Source) -> Line:
    content = source.content()
    if is_zip(content):
        archive = Archive(source, content)
        if archive.ending(".kml"):
            return kml.read_zipped(source, archive)
        if archive.ending(*gis.SUFFIXES):
            return gis.read_zipped(source, archive)
        if len(names := archive.ending(".xml", ".gml", ".gpx")) != 1:
            cause = "The zip holds no KML, no shapefile and no single XML file."
            raise source.refusal(cause, "Unpack it, and name the route's file.")
        content = archive.read(names[0], MAX_FILE_BYTES)
    root = read_xml(source, content)
    if root.tag == "LandXML":
        return landxml.read(source, root)
    if root.tag == "gpx":
        return kml.read_gpx(source, root)
    if root.tag == "kml" or next(root.iter("Placemark"), None) is not None:
        return kml.read(source, [root])
    if not any(one.tag in ("posList", "pos", "coordinates") for one in root.iter()):
        cause = f"This XML starts with <{root.tag[:40]}>, and holds no line of LandXML, KML, GPX or GML."
        raise source.refusal(cause, "Export the route as one of those.")
    return gml.read(source, root)
