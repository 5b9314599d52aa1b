"""A case's text while it is edited: its history, and its file, which others may change too."""

import os
from difflib import SequenceMatcher
from pathlib import Path
from typing import Any

from pipebed.limits import MAX_CASE_BYTES
from pipebed.output.folder import replace_file
from pipebed.readers import toml
from pipebed.readers.text import decoded, read_bytes, refusal, require_within
from pipebed.record.errors import CaseError

_MOST_UNDONE = 200


class Document:
    """`path` lies in a resolved folder. With a `text`, the case is new and has no file yet."""

    def __init__(self, path: Path, text: str | None = None) -> None:
        self.path = path
        self.is_new = text is not None
        self.conflict = False  # the file and the text have changed in the same place
        self._content = b"" if self.is_new else self._read(path)
        self._base = toml.text_of(self._content, path) if text is None else text  # where both set out from
        self.text = self._base
        self.past: list[str] = []
        self.future: list[str] = []
        self._gesture: object = None
        self._parsed: tuple[str | None, dict[str, Any] | None] = None, None

    @property
    def edited(self) -> bool:
        return self.text != self._base

    @property
    def saved(self) -> bool:
        return not (self.is_new or self.edited or self.conflict)

    @property
    def data(self) -> dict[str, Any] | None:
        """None while the text is not TOML."""
        if self._parsed[0] != self.text:
            try:
                self._parsed = self.text, toml.parse(self.text, self.path)
            except CaseError:
                self._parsed = self.text, None
        return self._parsed[1]

    def before(self, gesture: object) -> str:
        """The text to make a change in. All that is typed in one visit to a field is one change, so a key
        that is emptied and typed anew keeps its line and its comment."""
        return self.past[-1] if gesture is not None and gesture == self._gesture else self.text

    def change(self, text: str, gesture: object = None) -> None:
        if text == self.text:
            return
        if gesture is None or gesture != self._gesture:
            self.past = [*self.past[-_MOST_UNDONE:], self.text]
        self.text, self.future, self._gesture = text, [], gesture

    def undo(self) -> None:
        self._step(self.past, self.future)

    def redo(self) -> None:
        self._step(self.future, self.past)

    def _step(self, source: list[str], target: list[str]) -> None:
        if source:
            target.append(self.text)
            self.text, self._gesture = source.pop(), None

    def _read(self, path: Path) -> bytes:
        require_within(self.path.parent, path)
        return read_bytes(path, MAX_CASE_BYTES)

    def follow(self, overrule: bool = False) -> bool:
        """Takes in what has changed in the file, and says whether it did. Where the text has changed in the
        same place there is a `conflict`, unless the file may `overrule` it."""
        if self.is_new:
            return False
        if not os.path.lexists(self.path):
            self.is_new, self.conflict = True, False
            return False
        content = self._read(self.path)
        self.conflict = False
        if content == self._content:
            return False
        theirs = toml.text_of(content, self.path)
        both = theirs if overrule else merged(self._base, self.text, theirs)
        if both is None:
            self.conflict = True
            return False
        self._content, self._base = content, theirs
        self.change(both)
        return True

    def save(self, name: str | None = None) -> None:
        """Whole or not at all. A file is replaced only when all that it holds has been taken in."""
        path = self.path if name is None else self.path.with_name(name)
        if path == self.path:
            self.follow()
        if path != self.path or self.is_new:
            if os.path.lexists(path):
                raise refusal(path, "This file exists already.", "Choose another name.")
        elif self.conflict:
            cause = "Another program has changed the lines that you changed."
            raise refusal(path, cause, "Save under another name, or take the file's version.")
        elif not self.edited:
            return
        elif not os.access(path, os.W_OK):
            raise refusal(path, "The file is read-only.", "Save under another name.")
        require_within(self.path.parent, path)
        line_end = "\r\n" if b"\r\n" in self._content else "\n"
        content = self.text.replace("\n", line_end).encode(errors="replace")
        if decoded(content, path) != self.text:
            cause = "Saved as UTF-8, the text would not read the same."
            raise refusal(path, cause, "Take out any comment that names an encoding, and any control sign.")
        try:
            replace_file(path.resolve(), content)
        except OSError as error:
            raise refusal(path, f"Cannot write: {error.strerror}.", "The file is as it was.") from None
        self.path, self._content, self._base = path, content, self.text
        self.is_new = self.conflict = False


def merged(base: str, ours: str, theirs: str) -> str | None:
    """With the changes of both. None if they touch the same lines, or the result is not TOML."""
    if ours in (base, theirs) or theirs == base:
        return ours if theirs == base else theirs
    lines = base.splitlines(keepends=True)
    changes = set()
    for other in (text.splitlines(keepends=True) for text in (ours, theirs)):
        steps = SequenceMatcher(None, lines, other).get_opcodes()
        changes |= {(start, end, "".join(other[a:b])) for how, start, end, a, b in steps if how != "equal"}
    parts, done, added = list[str](), 0, -1
    for start, end, new in sorted(changes):
        if start < done or start == added or (parts and start == end == done):
            return None
        parts += [*lines[done:start], new]
        done, added = end, start if start == end else -1
    text = "".join([*parts, *lines[done:]])
    try:
        toml.parse(text, Path())
    except CaseError:
        return None
    return text
