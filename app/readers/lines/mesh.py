"""The line elements of a mesh, through meshio."""

import contextlib
import io
import re
import tempfile
from collections import Counter
from pathlib import Path

from pipebed.limits import MAX_ROWS
from pipebed.readers.grid import too_many_rows
from pipebed.readers.lines.pieces import Line, Shape, one_line, piece
from pipebed.readers.source import Source
from pipebed.readers.text import decoded
from pipebed.record.errors import CaseError

FORMATS = {".msh": "gmsh", ".vtk": "vtk", ".vtu": "vtu"}
_ALONG = {"line": [0, 1], "line3": [0, 2, 1], "line4": [0, 2, 3, 1]}


def read(source: Source) -> Line:
    import meshio

    content, suffix = source.content(), source.path.suffix.lower()
    with contextlib.suppress(CaseError):  # a binary mesh stays as it is
        if not re.search(rb"BINARY|^\S+ 1 8\s|encoding=\"raw\"", content[:2000] + content[-2000:], re.M):
            text = re.sub(r"\A<\?xml[^>]*>", "", decoded(content, source.path, source.encoding).strip())
            content = text.encode("utf-8", "replace") + b"\n"
    if suffix == ".vtu" and b"<!ENTITY" in content:
        cause = "The XML declares entities of its own, which are never expanded."
        raise source.refusal(cause, "Export it again without a DOCTYPE.")
    # meshio prints its complaints and exits.
    said, shapes, left_out = io.StringIO(), list[Shape](), Counter[str]()
    try:
        with tempfile.TemporaryDirectory() as folder:
            (copy := Path(folder) / f"route{suffix}").write_bytes(content)
            with contextlib.redirect_stdout(said), contextlib.redirect_stderr(said):
                mesh = meshio.read(copy, FORMATS[suffix])
        sets = {name: blocks for name, blocks in mesh.cell_sets.items() if not name.startswith("gmsh:")}
        # Gmsh 2 has a group's number on each element, and its name apart.
        groups = {
            int(tag[0]): name for name, tag in mesh.field_data.items() if suffix == ".msh" and tag[1] == 1
        }
        for index, block in enumerate(mesh.cells):
            if block.type not in _ALONG:
                left_out += Counter({block.type: len(block.data) * (block.type != "vertex")})
                continue
            if len(shapes) + len(block.data) > MAX_ROWS:
                raise too_many_rows(source)
            names: list[list[str]] = [[] for _ in block.data]
            for name, blocks in sets.items():
                for at in () if blocks[index] is None else blocks[index]:
                    names[at].append(name)
            if groups and not sets:
                names = [[groups.get(tag, "")] for tag in mesh.cell_data["gmsh:physical"][index].tolist()]
            for cell, own in zip(block.data, names, strict=True):
                shapes.append(Shape(piece(mesh.points[cell[_ALONG[block.type]]]), own[0] if own else "", own))
    except CaseError:
        raise
    except (Exception, SystemExit):
        cause = f"This is not a readable {FORMATS[suffix]} mesh."
        raise source.refusal(cause, "Export it again, with line elements along the pipe.") from None
    if skipped := " ".join(said.getvalue().split()):
        source.warn(f"the mesh was read with a complaint: {skipped[:200]}")
    return one_line(shapes, source, left_out, groups=True)
