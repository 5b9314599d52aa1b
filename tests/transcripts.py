"""The tutorial and the how-to pages as transcripts that can be played again.

A `console` block is one command after `$ `, and then what it prints. If that starts with a line of `...`, it
is shown from the next line on. A `diff` block edits the case file of the next command, and a `toml` block
under `<!-- main.toml -->` is saved under that name.
"""

import io
import os
import re
import shlex
from contextlib import redirect_stdout
from itertools import zip_longest
from pathlib import Path
from unittest.mock import patch

from pipebed.cli import main

DOCS = Path(__file__).parents[1] / "docs"
PAGES = [DOCS / "tutorial.md", *sorted((DOCS / "how_to").glob("*.md"))]
_BLOCK = re.compile(r"^(?:<!-- (\S+) -->\n)?```(\w+)\n(.*?)^```$", re.M | re.S)
_NUMBER = re.compile(r"(\d+\.\d+|\d{3,})")


class _Terminal(io.StringIO):
    def isatty(self):
        return True


def printed(function, *arguments):
    """What a terminal of 100 columns shows."""
    with redirect_stdout(_Terminal()) as stream, patch.dict(os.environ, COLUMNS="100", NO_COLOR="1"):
        function(*arguments)
    return stream.getvalue().replace(os.sep, "/")


def commands(page):
    """Each command of the page, with the output that the page shows."""
    blocks = (found[3] for found in _BLOCK.finditer(page) if found[2] == "console")
    return [tuple(block.removeprefix("$ ").split("\n", 1)) for block in blocks]


def played(page):
    """The page with the current output. The commands run in the working folder."""
    edits = []

    def play(found):
        name, language, block = found.groups()
        if name:
            Path(name).write_text(block, encoding="utf-8")
        if language == "diff":
            edits.append(block)
        if language != "console":
            return found[0]
        command, shown = block.split("\n", 1)
        arguments = shlex.split(command.removeprefix("$ pipebed "))
        while edits:
            case = Path(arguments[1])
            case.write_text(edited(case.read_text("utf-8"), edits.pop(0)), encoding="utf-8")
        output = printed(main, arguments)
        if shown.startswith("...\n"):
            output = "...\n" + output[output.index(shown.splitlines()[1]) :]
        return f"```console\n{command}\n{output}```"

    return _BLOCK.sub(play, page)


def edited(case, diff):
    before, after = ("\n".join(line[1:] for line in diff.splitlines() if line[:1] != sign) for sign in "+-")
    assert case.count(before) == 1, before
    return case.replace(before, after)


def differences(shown, actual):
    """Pairs of words. Machines may differ in a last digit, and in which of two equal peaks they name."""

    def words(text):
        return re.sub(r"chainage\s+[\d.]+", "chainage", text).split()

    def alike(one, other):
        ones, others = _NUMBER.split(one), _NUMBER.split(other)
        return ones[::2] == others[::2] and all(
            abs(float(a) - float(b)) <= max(0.01 * float(a), 1.5 * 10.0 ** -len(a.partition(".")[2]))
            for a, b in zip(ones[1::2], others[1::2], strict=True)
        )

    return [pair for pair in zip_longest(words(shown), words(actual), fillvalue="") if not alike(*pair)]
