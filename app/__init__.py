"""Finite-element analysis and code checks for buried pipelines.

The names in `__all__` are the public interface. They load on first use, which keeps start-up quick.
"""

from importlib import import_module
from typing import Any

from pipebed.kernel_cache import find_room

__version__ = "0.1.0"

_PUBLIC = {
    "analyse": "api.analyse",
    "capacity": "kinds.beam.capacity",
    **dict.fromkeys(("load_case", "case_from_data", "case_data"), "api.load"),
    **dict.fromkeys(("drawing", "plots"), "pictures"),
    "run_sweep": "sweep.run",
    "load_results": "output.document",
    "ring_at": "kinds.ring.station",
    "CaseError": "record.errors",
    "Results": "results",
    **dict.fromkeys(("Branch", "Case", "Pipe", "Support"), "kinds.beam.case"),
    "Route": "case.route",
    **dict.fromkeys(("AlaSoil", "NenSoil", "NoSoil", "SpringSoil", "SurfaceSoil"), "case.soil"),
    "Stage": "kinds.beam.stage",
    **dict.fromkeys(("Block", "Cosine", "Fault", "Gaussian"), "kinds.beam.movement_tables"),
}
__all__ = list(_PUBLIC)

find_room()


def __getattr__(name: str) -> Any:
    if name not in _PUBLIC:
        raise AttributeError(f"module 'pipebed' has no attribute {name!r}")
    return getattr(import_module(f"pipebed.{_PUBLIC[name]}"), name)


def __dir__() -> list[str]:
    return sorted(__all__)
