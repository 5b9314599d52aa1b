"""XML and zip files: their limits, and that they expand and fetch nothing."""

import struct
import zipfile

import pytest
from input.zips import zipped

from pipebed import CaseError
from pipebed.readers import archive, markup
from pipebed.readers.archive import Archive
from pipebed.readers.markup import read_xml, where
from pipebed.readers.source import Source


@pytest.fixture
def source(tmp_path):
    return Source(tmp_path / "site.xml")


@pytest.mark.parametrize(
    ("declared", "saved"),
    [("UTF-8", "utf-8-sig"), ("UTF-8", "utf-16"), ("ISO-8859-2", "iso8859-2"), ("ISO-8859-1", "utf-8")],
)
def test_names_are_local_and_text_is_decoded(source, declared, saved):
    body = '<a xmlns="urn:a">\n<g:b g:id="1">Łódź &amp;</g:b></a>'
    text = f'\n<?xml version="1.0" encoding="{declared}"?>\n{body}'
    found = read_xml(source, text.encode(saved)).find("b")
    assert (found.text, found.attrib, where(found)) == ("Łódź &", {"id": "1"}, "line 4")


def test_no_entity_is_expanded_and_no_other_file_is_opened(source, tmp_path):
    (other := tmp_path / "other.dtd").write_text('<!ENTITY e "text">')
    for doctype in ('[<!ENTITY e "text">]', f'[<!ENTITY e SYSTEM "{other.name}">]', f'SYSTEM "{other}"'):
        with pytest.raises(CaseError, match="never expanded"):
            read_xml(source, f"<!DOCTYPE a {doctype}><a>&e;</a>".encode())


def test_limits_of_xml(source, monkeypatch):
    assert len(list(read_xml(source, b"<a>" * 100 + b"</a>" * 100).iter())) == 100
    with pytest.raises(CaseError, match="deeper than the limit of 100"):
        read_xml(source, b"<a>" * 101 + b"</a>" * 101)
    with pytest.raises(CaseError, match="line 2: This is not well-formed"):
        read_xml(source, b"<a>\n<b></a>")
    monkeypatch.setattr(markup, "MAX_XML_ELEMENTS", 5)
    with pytest.raises(CaseError, match="more elements than the limit"):
        read_xml(source, b"<a>" + b"<b/>" * 5 + b"</a>")


def test_limits_of_a_zip(source, monkeypatch):
    content = zipped({"a/doc.KML": b"0" * 5000, "__MACOSX/._doc.kml": b"", "b.png": b""})
    assert Archive(source, content).ending(".kml") == ["a/doc.KML"]
    assert Archive(source, content).read("a/doc.KML") == b"0" * 5000
    with pytest.raises(CaseError, match="larger than the limit"):
        Archive(source, content).read("a/doc.KML", 4999)
    with pytest.raises(CaseError, match="Deflate"):
        Archive(source, zipped({"a": b"0"}, zipfile.ZIP_BZIP2)).read("a")
    understated = content.replace(struct.pack("<I", 5000), struct.pack("<I", 50))
    with pytest.raises(CaseError, match="cannot be read as a zip"):
        Archive(source, understated).read("a/doc.KML")
    monkeypatch.setattr(archive, "MAX_UNPACKED_BYTES", 4999)
    with pytest.raises(CaseError, match="larger than the limit"):
        Archive(source, content)
    monkeypatch.setattr(archive, "MAX_ZIP_PARTS", 2)
    with pytest.raises(CaseError, match="more files than the limit"):
        Archive(source, content)
