"""The rows on disk as they come, so that a sweep that is killed can go on.

The first line names the inputs. Each later line is a row, led by a checksum of itself and those inputs:
a line that is torn, damaged or another sweep's is not read, and its variant runs again.
"""

import json
import os
from collections.abc import Callable, Iterator
from contextlib import contextmanager, suppress
from pathlib import Path
from time import monotonic
from zlib import crc32

from pipebed.output.folder import replace_file
from pipebed.record.errors import CaseError, InputProblem
from pipebed.sweep.variant import Row

FILE = "sweep.journal"
_SYNC_SECONDS = 5.0  # the most work that a power cut takes


def earlier_rows(folder: Path, fingerprint: str) -> dict[int, Row]:
    """The rows to keep. A crash may have been the machine's doing, so such a variant is tried again."""
    path = folder / FILE
    if not path.is_file():
        return {}
    head, *lines = path.read_bytes().split(b"\n")
    theirs, _, count = head.decode("ascii", "replace").strip().partition(" ")
    rows = {}
    for line in map(bytes.strip, lines):
        if line[:9] == _seal(theirs, line[9:]):
            with suppress(ValueError, TypeError):
                row = Row(**json.loads(line[9:]))
                rows[row.number] = row
    if theirs == fingerprint:
        return {number: row for number, row in rows.items() if row.status != "crashed"}
    # A sweep that came to its end is replaced, as the results of a run are.
    if (done := len(rows.keys() - {0})) and str(done) != count:
        cause = (
            f"This folder holds {done} of {count} rows of an unfinished sweep with other inputs: "
            "the case, a file that it reads, the variants, the outputs or pipebed's version differ."
        )
        remedy = (
            "Undo the change to go on, name another folder with --out, or drop those rows with --restart."
        )
        raise CaseError(InputProblem(str(folder), cause, remedy))
    return {}


@contextmanager
def recording(folder: Path, fingerprint: str, count: int, kept: list[Row]) -> Iterator[Callable[[Row], None]]:
    path, synced = folder / FILE, 0.0

    def line(row: Row) -> bytes:
        text = json.dumps(vars(row), separators=(",", ":")).encode()
        return _seal(fingerprint, text) + text + b"\n"

    def record(row: Row) -> None:
        nonlocal synced
        try:
            file.write(line(row))
            file.flush()
            if monotonic() > synced + _SYNC_SECONDS:
                os.fsync(file.fileno())
                synced = monotonic()
        except OSError as error:
            raise OSError(error.errno, error.strerror, str(path)) from None

    replace_file(path, b"".join((f"{fingerprint} {count}\n".encode(), *map(line, kept))))
    file = path.open("ab")
    try:
        os.fsync(file.fileno())
        yield record
    finally:
        with suppress(OSError):  # `record` has told of it
            file.close()


def _seal(fingerprint: str, text: bytes) -> bytes:
    return b"%08x " % crc32(fingerprint.encode() + text)
