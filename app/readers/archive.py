"""A zip from outside, such as a KMZ or a workbook: read in memory, and within limits."""

import io
import zipfile

from pipebed.limits import MAX_UNPACKED_BYTES, MAX_ZIP_PARTS, MEGABYTE
from pipebed.readers.source import Source
from pipebed.record.errors import CaseError

_ENTRY = b"PK\x01\x02"


def is_zip(content: bytes) -> bool:
    return content.startswith((b"PK\x03\x04", b"PK\x05\x06"))


class Archive:
    """Nothing is written to disk, and a zip within it is not opened."""

    def __init__(self, source: Source, content: bytes | None = None) -> None:
        self._source = source
        content = source.content() if content is None else content
        # Counted before the directory is parsed, which is what would take the memory.
        if content.count(_ENTRY) > MAX_ZIP_PARTS:
            cause = f"The zip holds more files than the limit of {MAX_ZIP_PARTS:,}."
            raise source.refusal(cause, "Keep only what the analysis needs.")
        try:
            self._zip = zipfile.ZipFile(io.BytesIO(content))
        except Exception as error:  # zipfile lets many kinds through
            raise self._damaged(error) from None
        parts = self._zip.infolist()
        if sum(part.file_size for part in parts) > MAX_UNPACKED_BYTES:
            raise self._too_large("it", MAX_UNPACKED_BYTES)
        # Without folders, and the shadow files that macOS adds.
        self.names = [
            one.filename
            for one in parts
            if not one.filename.endswith("/") and "__MACOSX/" not in one.filename
        ]

    def ending(self, *suffixes: str) -> list[str]:
        return [name for name in self.names if name.lower().endswith(suffixes)]

    def read(self, name: str, most: int = MAX_UNPACKED_BYTES) -> bytes:
        try:
            part = self._zip.getinfo(name)
            if part.file_size > most:
                raise self._too_large(name, most)
            # Only these two can be unpacked a bounded piece at a time.
            if part.compress_type not in (zipfile.ZIP_STORED, zipfile.ZIP_DEFLATED):
                raise ValueError("it is not packed with Deflate")
            with self._zip.open(part) as file:
                return file.read(part.file_size + 1)  # one more, so that the checksum is tested
        except CaseError:
            raise
        except Exception as error:
            raise self._damaged(error) from None

    def _too_large(self, what: str, most: int) -> CaseError:
        cause = f"Unpacked, {what} is larger than the limit of {most // MEGABYTE} MB."
        return self._source.refusal(cause, "Save what the analysis needs in a file of its own.")

    def _damaged(self, error: Exception) -> CaseError:
        cause = f"The file cannot be read as a zip ({str(error)[:80]})."
        return self._source.refusal(cause, "Save it again, without a password.")
