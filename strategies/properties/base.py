"""What a property is."""

from collections.abc import Callable, Sequence
from typing import NamedTuple

from hypothesis import strategies as st

from certroute.strategies.drawing import instances
from certroute.strategies.kinds import METRICS
from certroute.strategies.sample import Sample

Ratios = dict[str, float]


class Scope(NamedTuple):
    """The instances to try."""

    problems: Sequence[str]
    kinds: Sequence[str]
    min_nodes: int
    max_nodes: int


def samples(scope: Scope) -> st.SearchStrategy[Sample]:
    """Instances of any size, and as many again near the largest, where the hard ones are."""
    sizes = (scope.min_nodes, max(scope.min_nodes, scope.max_nodes - 2))
    return st.one_of(
        instances(scope.problems, kinds=scope.kinds, min_nodes=least, max_nodes=scope.max_nodes)
        for least in sizes
    )


class Property(NamedTuple):
    """A statement about one instance, so that an instance file is all that a replay needs.

    ``check`` raises if the statement fails. It returns the ratios that it measured, by name, and a
    campaign steers toward large ones; ``limit`` is the most that the statement allows them.
    """

    name: str
    statement: str
    check: Callable[[Sample], Ratios]
    problems: Sequence[str]
    limit: float | None = None
    kinds: Sequence[str] = tuple(METRICS)
    draw: Callable[[Scope], st.SearchStrategy[Sample]] = samples
