"""A results folder holds the files of one run: all of the earlier run's, or all of the new one's."""

import errno
import os
import re
import shutil
import signal
import threading
import time
import unicodedata
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from pathlib import Path

from pipebed.output.document import FILE

# Lists the files that pipebed wrote. No other file is ever removed.
MANIFEST = ".pipebed-files"
_DRAFT = ".pipebed-draft-"
_DAY = 86400
_IN_USE = (5, 32, 33)  # the errors of Windows for a file that another program has open
_PAUSES = (0.05, 0.2, 0.5)  # seconds
WRITING = "Writing the files"


def slug(name: str) -> str:
    """A user's name as part of a file name that every file system takes."""
    plain = unicodedata.normalize("NFKD", name).encode("ascii", "ignore").decode().lower()
    return re.sub(r"[^a-z0-9]+", "_", plain)[:40].strip("_")


def require_writable(folder: Path) -> None:
    """Raise OSError now, and not after a long analysis. Leaves nothing behind."""
    try:
        whole = Path(os.path.realpath(folder))
        nearest = next((path for path in (whole, *whole.parents) if path.exists()), None)
        if nearest is None:
            raise FileNotFoundError(errno.ENOENT, "There is no such drive or network share")
        with _draft_in(nearest) as draft:  # the folders still to be made may have names that are not allowed
            (draft / whole.relative_to(nearest)).mkdir(parents=True, exist_ok=True)
    except OSError as error:
        raise _about(folder, error) from None


@contextmanager
def _draft_in(folder: Path) -> Iterator[Path]:
    """Not by mkdtemp. On Windows its private access rights would follow the files out of it, and it tries
    name after name in a folder that it may not write to."""
    draft = folder / f"{_DRAFT}{os.getpid()}-{os.urandom(4).hex()}"
    try:
        draft.mkdir()
    except OSError as error:
        raise _about(folder, error) from None
    try:
        yield draft
    finally:
        with _uninterrupted():
            shutil.rmtree(draft, ignore_errors=True)


def _about(path: Path, error: OSError) -> OSError:
    """Names the file as the user knows it, and not its draft."""
    return OSError(error.errno, error.strerror or str(error), str(path))


def _move(source: Path, target: Path) -> None:
    """On Windows a virus scanner holds a new file for a moment, and a spreadsheet until it is closed."""
    for pause in (*_PAUSES, None):
        try:
            source.replace(target)
            return
        except PermissionError as error:
            if getattr(error, "winerror", None) not in _IN_USE:
                raise
            if pause is None:
                cause = "It is open in another program, or is read-only"
                raise PermissionError(error.errno, cause, str(target)) from None
            time.sleep(pause)


@contextmanager
def replacing(folder: Path) -> Iterator[Path]:
    """Yield an empty folder to write in. When all has gone well, its files replace the earlier run's."""
    folder.mkdir(parents=True, exist_ok=True)
    _clear_abandoned(folder)
    with _draft_in(folder) as draft:
        try:
            yield draft
            _publish(draft, folder)
        except OSError as error:
            name = Path(error.filename).name if isinstance(error.filename, str) else ""
            raise _about(folder / name, error) from None


def replace_file(path: Path, content: bytes) -> None:
    """Write one file whole, or leave the earlier one."""
    draft = path.with_name(f"{_DRAFT}{os.getpid()}{path.suffix}")
    try:
        path.parent.mkdir(parents=True, exist_ok=True)
        with draft.open("wb") as file:
            with suppress(OSError):
                shutil.copymode(path, draft)
            file.write(content)
            file.flush()
            os.fsync(file.fileno())
        _move(draft, path)
    except OSError as error:
        raise _about(path, error) from None
    finally:
        with suppress(OSError):
            draft.unlink()


def _publish(draft: Path, folder: Path) -> None:
    # results.json goes last, so that whoever waits for it finds the rest in place.
    new = sorted((path.name for path in draft.iterdir()), key=lambda name: (name == FILE, name))
    present = {path.name for path in folder.iterdir()}
    if MANIFEST in present:
        ours = {FILE, *(folder / MANIFEST).read_text("utf-8", "replace").splitlines()} & present
    else:  # results that were copied without their hidden list
        ours = present.intersection(new) if FILE in present else set()
    for name in new:
        if name not in ours and os.path.lexists(folder / name):  # on Windows, Checks.csv is checks.csv
            raise FileExistsError(
                errno.EEXIST, "pipebed did not write this file, and will not replace it", name
            )
    (draft / MANIFEST).write_text("".join(f"{name}\n" for name in new), "utf-8")
    for name in (MANIFEST, *new):
        with (draft / name).open("rb+") as file:
            os.fsync(file.fileno())  # some file systems report a full disk only now

    earlier = draft / "earlier"
    earlier.mkdir()
    for name in ours | (present & {MANIFEST}):
        try:
            os.link(folder / name, earlier / name)
        except OSError:
            shutil.copy2(folder / name, earlier / name)
    changed = []
    with _uninterrupted():
        try:
            for name in (*sorted(ours.difference(new)), MANIFEST, *new):
                if (draft / name).exists():
                    _move(draft / name, folder / name)
                else:
                    (folder / name).unlink(missing_ok=True)
                changed.append(name)
        except OSError:  # on Windows, a file that is open in a spreadsheet
            for name in changed:
                if (earlier / name).exists():
                    _move(earlier / name, folder / name)
                else:
                    (folder / name).unlink()
            raise


@contextmanager
def _uninterrupted() -> Iterator[None]:
    """Put off Ctrl-C and termination until the block is done."""
    if threading.current_thread() is not threading.main_thread():
        yield
        return
    caught: list[int] = []
    handlers = {
        number: signal.signal(number, lambda number, frame: caught.append(number))
        for number in (signal.SIGINT, signal.SIGTERM)
        if signal.getsignal(number) is not None
    }
    try:
        yield
    finally:
        for number, handler in handlers.items():
            signal.signal(number, handler)
        if caught:
            signal.raise_signal(caught[0])


def _clear_abandoned(folder: Path) -> None:
    """Remove the drafts of runs that were killed outright."""
    for draft in folder.glob(f"{_DRAFT}*-*"):
        process = draft.name.removeprefix(_DRAFT).split("-")[0]
        with suppress(OSError):
            if process.isdigit() and (time.time() - draft.stat().st_mtime > _DAY or _has_ended(int(process))):
                shutil.rmtree(draft)


def _has_ended(process: int) -> bool:
    if os.name != "posix":  # where signal 0 is no mere question
        return False
    try:
        os.kill(process, 0)
    except ProcessLookupError:
        return True
    return False
