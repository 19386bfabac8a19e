"""The one way in which hot loops are compiled: cached on disk, and free of the GIL."""

import time
from collections.abc import Callable, Iterator
from contextlib import contextmanager, suppress
from typing import Any, TypeVar, cast

import numba
from numba.core import event
from numba.core.runtime import rtsys

from certroute.solvers.engine.control import Control, Progress

Function = TypeVar("Function", bound=Callable[..., Any])


def kernel(function: Function) -> Function:
    """Compile a function that Python calls."""
    options = {"nogil": True, "error_model": "numpy", "no_cfunc_wrapper": True}
    try:
        compiled = numba.njit(cache=True, **options)(function)
    except RuntimeError:  # no folder can hold the cache
        return cast(Function, numba.njit(**options)(function))
    with suppress(AttributeError):  # a numba that is arranged otherwise only starts more slowly
        _load_lightly(compiled._cache)
    return cast(Function, compiled)


def _load_lightly(cache: Any) -> None:
    """Load cached code without first importing numba's whole compiler, and SciPy with it.

    That import takes longer than most instances take to solve. Whatever cannot be loaded
    without it is loaded the usual way.
    """
    usual, bare = cache.load_overload, cache._load_overload

    def load(signature: Any, context: Any) -> Any:
        with suppress(Exception):
            rtsys.initialize(context)
            return bare(signature, context)
        return usual(signature, context)

    cache.load_overload = load


def helper(function: Function) -> Function:
    """Compile a function that only kernels of the same file call. It must not allocate."""
    options = {"no_cpython_wrapper": True, "no_cfunc_wrapper": True, "_nrt": False}
    return cast(Function, numba.njit(error_model="numpy", **options)(function))


class _Compiling(event.Listener):  # type: ignore[misc]
    """Numba compiles under one lock, so starts and ends nest."""

    def __init__(self, control: Control) -> None:
        self.control, self.depth, self.since = control, 0, 0.0

    def on_start(self, _: object) -> None:
        if not self.depth:
            self.since = time.monotonic()
            self.control.report(Progress("compiling, on first use only"))
        self.depth += 1

    def on_end(self, _: object) -> None:
        self.depth -= 1
        if not self.depth:
            self.control.deadline += time.monotonic() - self.since


@contextmanager
def compiling_off_the_clock(control: Control) -> Iterator[None]:
    """Keep a first run's compilation from using up its time limit."""
    with event.install_listener("numba:compile", _Compiling(control)):
        yield
