"""What a property is."""

from collections.abc import Callable, Sequence
from fractions import Fraction
from functools import partial
from typing import Any, NamedTuple

from hypothesis import strategies as st

from certroute.checker import Task
from certroute.strategies.assertions import require
from certroute.strategies.changes import rng_of
from certroute.strategies.drawing import instances
from certroute.strategies.kinds import METRICS
from certroute.strategies.sample import Sample

__all__ = [
    "Property",
    "Ratios",
    "Scope",
    "at_most",
    "matrix_of",
    "rng_of",
    "samples",
    "wide_samples",
]

Ratios = dict[str, float]


class Scope(NamedTuple):
    """The instances to try."""

    problems: Sequence[str]
    kinds: Sequence[str]
    min_nodes: int
    max_nodes: int
    constraints: Sequence[str] = ("none",)


def samples(scope: Scope, **options: Any) -> st.SearchStrategy[Sample]:
    """Instances of any size, and as many again near the largest, where the hard ones are."""
    problems, kinds, fewest, most, names = scope
    options.setdefault("allow_infeasible", set(names) != {"none"})
    drawn = partial(instances, problems, kinds=kinds, max_nodes=most, constraints=names, **options)
    return drawn(min_nodes=fewest) | drawn(min_nodes=max(fewest, most - 2))


def wide_samples(scope: Scope) -> st.SearchStrategy[Sample]:
    """Also ends that are out of reach or at the start, and rewards too close for a double."""

    def varied(drawn: tuple[Sample, bool, int]) -> Sample:
        sample, closed, base = drawn
        rewards = [reward and reward + base for reward in sample.rewards]
        return sample.changed(rewards=rewards, end=0 if closed and sample.end else sample.end)

    closed, base = st.sampled_from([False] * 7 + [True]), st.sampled_from([0, 0, 0, 1000, 10**17])
    return st.tuples(samples(scope, allow_infeasible=True), closed, base).map(varied)


def matrix_of(task: Task) -> list[list[int]]:
    return [task.row(u) for u in range(task.n)]


def at_most(amount: int | Fraction, bound: int | Fraction, what: str) -> Ratios:
    """Require an inequality, and say how much of its bound is used."""
    require(amount <= bound, f"{what}: {amount} is above the bound {bound}")
    return {"bound": float(Fraction(amount) / bound) if bound else 0.0}


class Property(NamedTuple):
    """A statement about one instance, so that an instance file is all that a replay needs.

    ``check`` raises if the statement fails. It returns the ratios that it measured, by name, and a
    campaign steers toward large ones; ``limit`` is the most that the statement allows them. A
    ``large`` one takes any instance of any size, so that a failure can be shrunk by blocks.
    """

    name: str
    statement: str
    check: Callable[[Sample], Ratios]
    problems: Sequence[str]
    limit: float | None = None
    kinds: Sequence[str] = tuple(METRICS)
    draw: Callable[[Scope], st.SearchStrategy[Sample]] = samples
    constraints: Sequence[str] = ("none",)
    large: bool = False
