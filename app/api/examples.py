"""The examples that come with the package."""

import re
from importlib.resources import files
from importlib.resources.abc import Traversable


def shipped_files() -> dict[str, Traversable]:
    return {entry.name: entry for entry in files("pipebed.examples").iterdir() if entry.is_file()}


def companions(text: str) -> list[str]:
    """The tables and cases that an example reads."""
    named = re.findall(r'^[^#\n]*"([\w.-]+\.(?:csv|gef|kmz|toml))"', text, re.MULTILINE)
    return [name for name in dict.fromkeys(named) if name in shipped_files()]
