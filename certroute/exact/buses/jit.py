"""The one way in which this package's kernels are compiled."""

from collections.abc import Callable
from typing import ParamSpec, TypeVar, cast

from numba import njit

P = ParamSpec("P")
T = TypeVar("T")


def kernel(function: Callable[P, T]) -> Callable[P, T]:
    """Compile on first use, keep the result on disk, and let other threads run meanwhile."""
    try:
        return cast(Callable[P, T], njit(cache=True, nogil=True)(function))
    except RuntimeError:  # no folder is writable
        return cast(Callable[P, T], njit(nogil=True)(function))
