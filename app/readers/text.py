"""A file's bytes, and its text in whatever encoding it was saved."""

import codecs
import os
import re
from collections.abc import Iterator
from contextlib import contextmanager
from contextvars import ContextVar
from pathlib import Path

from pipebed.limits import MEGABYTE
from pipebed.record.errors import CaseError, InputProblem, nearest

_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
)
# The bytes of °, ² and ³ in a unit tell Excel's "CSV (MS-DOS)" and "CSV (Macintosh)" apart.
_BY_UNITS = (
    (rb"/m?m[\xfc\xfd](?![a-z])|[\d (\[]\xf8[CF]?[\"')\]]", "cp850"),
    (rb"[\d (\[]\xa1[CF]?[\"')\]]", "mac_roman"),
)
_NOT_WESTERN = re.compile(r"[^\x00-\x7f]{4}|[A-Za-z][¹³£¥¿¯¾ŒŸ¼][a-z]|[\x80-\x9f\ufffd]")
_OTHER_PAGES = [
    "cp1250",
    "cp1251",
    "cp1253",
    "cp1254",
    "cp850",
    "mac_roman",
    "cp932",
    "gb18030",
    "cp949",
    "cp950",
]


def refusal(path: Path, cause: str, remedy: str, where: str = "") -> CaseError:
    return CaseError(InputProblem("", cause, remedy, f"{path}, {where}" if where else str(path)))


Stamp = tuple[int, int] | None
_CONFINED: ContextVar[tuple[Path, dict[Path, Stamp]] | None] = ContextVar("confined", default=None)


@contextmanager
def confined_to(folder: Path) -> Iterator[dict[Path, Stamp]]:
    """Meanwhile no file outside the folder is read. Yields the files that are asked for, as they were."""
    asked: dict[Path, Stamp] = {}
    token = _CONFINED.set((folder.resolve(), asked))
    try:
        yield asked
    finally:
        _CONFINED.reset(token)


def require_within(folder: Path, path: Path) -> None:
    """`folder` is resolved. The name is judged first, since to follow a link may call on a network share."""
    if not all(Path(whole(path)).is_relative_to(folder) for whole in (os.path.abspath, os.path.realpath)):
        raise refusal(path, "This lies outside the case's folder.", "Copy it into that folder.")


def stamp(path: Path) -> Stamp:
    """Changes when the file does."""
    try:
        found = path.stat()
    except (OSError, ValueError):
        return None
    return found.st_mtime_ns, found.st_size


def read_bytes(path: Path, most: int) -> bytes:
    try:
        if confined := _CONFINED.get():
            require_within(confined[0], path)
            confined[1].setdefault(path, stamp(path))
        if path.is_dir():
            raise refusal(path, "This is a folder, not a file.", "Name a file in it.")
        with path.open("rb") as file:
            content = b"" if path.stat().st_size > most else file.read(most + 1)
            too_large = max(len(content), path.stat().st_size) > most
    except FileNotFoundError:
        beside = (other.name for other in path.parent.glob("*"))
        meant = nearest(path.name, beside, cutoff=0.8)
        remedy = f"Did you mean {meant}?" if meant else "Check its name and its folder."
        raise refusal(path, "There is no such file.", remedy) from None
    except (OSError, ValueError) as error:
        if isinstance(error, CaseError):
            raise
        cause = f"The file cannot be read: {getattr(error, 'strerror', None) or error}."
        raise refusal(path, cause, "Check its name and permissions, and close it elsewhere.") from None
    if too_large:
        cause = f"The file is larger than the limit of {most // MEGABYTE} MB."
        raise refusal(path, cause, "Leave out what the analysis does not need.")
    return content


def decoded(content: bytes, path: Path, encoding: str | None = None) -> str:
    """The text, with plain line ends and no byte-order mark."""
    # In a file that is otherwise UTF-8, a stray byte becomes a sign that no number can hold.
    errors = "replace" if not encoding and _encoding(content) == "utf-8" else "strict"
    encoding = encoding or ("utf-8" if errors == "replace" else _encoding(content))
    try:
        text = content.decode(encoding, errors)
    except LookupError:
        raise refusal(path, f"{encoding!r} is not an encoding.", 'Use a name such as "cp1250".') from None
    except UnicodeError:
        raise refusal(path, f"The file is not text in {encoding}.", "Save it as UTF-8.") from None
    text = text.replace("\ufeff", "").rstrip("\x00\x1a")
    if "\x00" in text:
        line = text.count("\n", 0, text.index("\x00")) + 1
        cause = "This is not plain text: it holds a zero byte."
        raise refusal(path, cause, "Save it as plain text, in UTF-8.", f"line {line}")
    return re.sub(r"\r+\n?", "\n", text) if "\r" in text else text


def _encoding(content: bytes) -> str:
    for mark, encoding in _MARKS:
        if content.startswith(mark):
            return encoding
    if declared := re.match(rb"(?:.*\n)?#.*?\b(?:en)?coding *[:=] *([\w-]+)", content[:300]):
        return declared[1].decode()
    start = content[:2000].rstrip(b"\x00")
    even, odd = start[::2].count(0), start[1::2].count(0)
    if max(even, odd) > len(start) / 8 + 4 * min(even, odd):
        return "utf-16-be" if even > odd else "utf-16-le"
    text = "" if content.isascii() else content.decode("utf-8", "replace")
    stray = text.count("\ufffd")
    if not stray or content.startswith(codecs.BOM_UTF8) or len(re.findall(r"[\xa0-\xff]", text)) >= stray:
        return "utf-8"
    return _code_page(b"\n".join(line for line in content.splitlines() if not line.isascii())[:50_000])


def _code_page(sample: bytes) -> str:
    """Western Windows, unless that gives no sensible words. Digits are the same in all of them."""
    for pattern, page in _BY_UNITS:
        if re.search(pattern, sample):
            return page
    western = sample.decode("cp1252", "replace")
    if not _NOT_WESTERN.search(western):
        return "cp1252"
    from charset_normalizer import from_bytes

    best = from_bytes(sample, cp_isolation=_OTHER_PAGES).best()
    return best.encoding if best else "latin-1" if "\ufffd" in western else "cp1252"
