"""The section laws by name. Each is the module of that name, which is loaded only when it is used."""

from collections.abc import Sequence
from importlib import import_module
from typing import Literal, get_args

from pipebed.record.arrays import Indices
from pipebed.sections.laws.base import Law, LawOptions
from pipebed.sections.pipe import Pipe

LawName = Literal["annex_a", "fibre", "tube", "elastic"]
LAWS: tuple[LawName, ...] = get_args(LawName)
_YIELDING = ("annex_a", "fibre", "tube")
# The kernels of the others take long to compile, and wait until a case needs them.
COMPILED_AHEAD: tuple[LawName, ...] = ("annex_a", "fibre", "elastic")


def yields(name: object) -> bool:
    """As `Law.yields`, without loading the law."""
    return name in _YIELDING


def build_law(name: LawName, pipes: Sequence[Pipe], pipe_of: Indices, options: LawOptions) -> Law:
    return import_module(f"pipebed.sections.laws.{name}").build(pipes, pipe_of, options)
