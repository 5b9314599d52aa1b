"""Compiled kernels, with a cache that is never stale and mends itself. Nothing else imports numba.

numba builds a kernel's constants and callees into its code, but notices only a change to its own file.
"""

from collections.abc import Callable, Iterator
from contextlib import suppress
from hashlib import sha256
from types import CodeType, FunctionType, ModuleType
from typing import Any, TypeVar

import numba
import numpy as np
from numba.core import caching, event
from numba.core.runtime import rtsys

Function = TypeVar("Function", bound=Callable[..., Any])

# These are private to numba. Without them there is no cache, which is slow but safe.
_NUMBA_CACHE: Any = getattr(caching, "FunctionCache", object)
CAN_CACHE = all(hasattr(_NUMBA_CACHE, hook) for hook in ("_index_key", "_load_overload", "flush"))


def kernel(**options: Any) -> Callable[[Function], Function]:
    """`numba.njit` with these options, and cached."""

    def compiled(function: Function) -> Function:
        dispatcher = numba.njit(**options)(function)
        if CAN_CACHE and hasattr(dispatcher, "_cache"):
            dispatcher._cache = _Cache(function, options)
        return dispatcher

    return compiled


class _Cache(_NUMBA_CACHE):
    def __init__(self, function: Any, options: dict[str, Any]) -> None:
        super().__init__(function)
        self.function, self.options = function, options

    def _index_key(self, signature: Any, codegen: Any) -> tuple[Any, ...]:
        reads = "\n".join(_reads(self.function, self.options, set()))
        return (*super()._index_key(signature, codegen), sha256(reads.encode()).hexdigest())

    def load_overload(self, signature: Any, context: Any) -> Any:
        try:
            # numba would first import and register all that it can compile. Loading needs only its runtime.
            rtsys.initialize(context)
            return self._load_overload(signature, context)
        except Exception:  # a damaged file can raise anything
            with suppress(Exception):
                self.flush()
            return None

    def save_overload(self, signature: Any, compiled: Any) -> None:
        with suppress(Exception):  # such as a full disk
            super().save_overload(signature, compiled)


def on_compiling(tell: Callable[[], None]) -> None:
    """From now on, `tell` is called whenever numba starts to compile."""

    class Listener(event.Listener):
        def on_start(self, started: Any) -> None:
            tell()

        def on_end(self, ended: Any) -> None:
            pass

    event.register("numba:compile", Listener())


def _reads(function: FunctionType, options: dict[str, Any], seen: set[FunctionType]) -> Iterator[str]:
    """All that a kernel is compiled from: its code, the globals that it names, and the kernels it calls."""
    if function in seen:
        return
    seen.add(function)
    yield _text((*options.items(), function.__code__, function.__defaults__))
    names = sorted(_names(function.__code__))
    scopes = [function.__globals__]
    for scope in scopes:
        for name in (name for name in names if name in scope):
            value = scope[name]
            if isinstance(value, ModuleType):
                library = value.__name__.partition(".")[0] in ("numpy", "math")
                if not library and all(vars(value) is not known for known in scopes):
                    scopes.append(vars(value))
            elif hasattr(value, "py_func"):
                yield name
                yield from _reads(value.py_func, getattr(value._cache, "options", {}), seen)
            else:
                yield f"{name} = {_text(value)}"


def _names(code: CodeType) -> set[str]:
    inner = (one for one in code.co_consts if isinstance(one, CodeType))
    return set(code.co_names).union(*map(_names, inner))


def _text(value: Any) -> str:
    """The same in every process, and so free of addresses and of the order of a set."""
    if isinstance(value, CodeType):
        return _text((value.co_code, value.co_names, value.co_consts))
    if isinstance(value, np.ndarray):
        return _text((str(value.dtype), value.shape, value.tobytes()))
    if isinstance(value, set | frozenset):
        return _text(tuple(sorted(map(_text, value))))
    if isinstance(value, tuple):
        return f"({', '.join(map(_text, value))})"
    if isinstance(value, int | float | complex | str | bytes | np.generic | None):
        return repr(value)
    # Of a class, what can matter is the order of a named tuple's fields, or the members of an enum.
    parts = (*getattr(value, "_fields", ()), *getattr(value, "__members__", {}).values())
    return _text((getattr(value, "__name__", ""), parts))
