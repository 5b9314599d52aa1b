"""Reading what the output draws and writes: as text, as shapes, and in Chromium."""

import html
import os
import re
import shutil
import subprocess

import pytest

from pipebed.output.sketch import Group

CHROMIUM = next(filter(None, map(shutil.which, ("chromium", "chromium-browser", "google-chrome"))), None)

needs_chromium = pytest.mark.skipif(not CHROMIUM, reason="Chromium is not on PATH")


def chromium(folder, *arguments):
    flags = "--headless --disable-gpu --disable-quic --no-first-run --disable-background-networking"
    flags += " --disable-component-update --disable-sync --enable-logging=stderr"
    if hasattr(os, "geteuid") and os.geteuid() == 0:
        flags += " --no-sandbox"
    command = [CHROMIUM, *flags.split(), f"--user-data-dir={folder / 'profile'}", *arguments]
    run = subprocess.run(command, capture_output=True, encoding="utf-8", timeout=180, check=True)
    assert ":CONSOLE" not in run.stderr
    return run.stdout


def text_of(page):
    page = re.sub(r"<(style|script).*?</\1>|</?(sub|wbr|b)>", "", page, flags=re.DOTALL)
    return " ".join(html.unescape(re.sub(r"<[^>]+>", " ", page)).split())


def shapes(within, kind):
    for shape in within.shapes:
        if isinstance(shape, kind):
            yield shape
        if isinstance(shape, Group):
            yield from shapes(shape, kind)
