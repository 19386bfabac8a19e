"""Metamorphic tests of a user's solver. They need no oracle, and bind only claims of optimality."""

from collections.abc import Callable
from math import inf
from typing import Any

from certroute.checker.core.task import decimal
from certroute.model.instance import Instance
from certroute.strategies.adapters import NotFoundError, UnsupportedError
from certroute.strategies.assertions import require
from certroute.strategies.changes import CHANGES, rng_of
from certroute.strategies.judging import Record, claims_of, measured
from certroute.strategies.sample import Sample

__tracebackhide__ = True

# A solver's measured answer, and whether it claims that nothing is better.
Asked = tuple[Record, bool]


def _has(record: Record) -> str:
    return "no solution" if record.value is None else f"the value {decimal(record.value)}"


def compare(ask: Callable[[Sample], Asked], sample: Sample, first: Asked) -> int:
    """Hold a claim against the answers to changed instances; return how many there were."""
    (before, claimed), sign, count = first, 1 if sample.task().maximise else -1, 0
    for name, change in CHANGES.items():
        if not claimed or sample.problem not in change.problems:
            continue
        changed = change.make(sample, rng_of(sample))
        try:
            after, again = ask(changed.sample)
        except (NotFoundError, UnsupportedError):
            continue
        require(not after.fault, f"{name}: {changed.how}, {after.fault}")
        old = -inf if before.value is None else sign * before.value * changed.times
        new = -inf if after.value is None else sign * after.value
        both = f"{name}: the answer has {_has(before)}, but {_has(after)} {changed.how}"
        require(new <= old or changed.looser, f"{both}; so the first is not optimal")
        require(new >= old or not again, f"{both}; so the second is not optimal")
        count += 1
    return count


def assert_consistent(
    instance: Instance, solve: Callable[[Sample], Any], *, exact: bool = False
) -> int:
    """Assert that a solver's claim of optimality survives changes that cannot harm it.

    The stops are relabelled, the units scaled, a limit loosened, and a stop added out of reach.
    Every answer must be feasible. Any size will do.

    Parameters
    ----------
    instance : Instance
    solve : callable
        Takes a :class:`Sample`, and returns an answer as for :func:`assert_feasible`.
    exact : bool
        Take every answer as claimed to be optimal. "No solution" always is.

    Returns
    -------
    int
        How many changed instances were compared: 0 if the answer makes no such claim.
    """

    def ask(sample: Sample) -> Asked:
        claims = claims_of(solve(sample))
        record = measured(sample.task(), claims)
        return record, exact or claims.optimal or not record.feasible

    sample = instance if isinstance(instance, Sample) else Sample.of_task(instance.task())
    first = ask(sample)
    require(not first[0].fault, str(first[0].fault))
    return compare(ask, sample, first)
