"""What a kind of proof declares about itself."""

from collections.abc import Callable
from fractions import Fraction
from typing import Any, NamedTuple

from .side import MEMBERS
from .task import Task

ALL_FEATURES = frozenset({*MEMBERS, "roads"})


class Kind(NamedTuple):
    """``prove`` returns its unrounded limit on the objective, or why nothing is feasible.

    It is called only on tasks whose ``features`` it ``covers``, and from format ``version`` on.
    """

    prove: Callable[[Task, Any], Fraction | str]
    covers: frozenset[str] = frozenset()
    version: int = 1
