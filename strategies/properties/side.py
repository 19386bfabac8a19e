"""Certroute's exact method under side constraints and missing roads, and on many nodes."""

from functools import partial
from math import inf

from certroute.api import solve
from certroute.checker.core.task import PROBLEMS
from certroute.errors import InputError
from certroute.strategies.assertions import judge, ratio, require
from certroute.strategies.changes import CHANGES, rng_of
from certroute.strategies.kinds import KINDS, constraints_named
from certroute.strategies.properties.base import Property, Ratios, wide_samples
from certroute.strategies.sample import CONSTRAINTS, Sample
from certroute.strategies.truth import Truth, certified

TIME_LIMIT = 60
BRIEF_LIMIT = 2  # on many nodes, and where doubles cannot guide the search


def _beyond_doubles(sample: Sample) -> bool:
    task = sample.task()
    return max(*task.rewards, *(d or 0 for u in range(task.n) for d in task.roads(u))) > 10**8


def exact(sample: Sample) -> Ratios:
    """Beyond doubles a gap may be left, if the claims are true."""
    brief = _beyond_doubles(sample)
    try:
        result = solve(sample, workers=1, time_limit=BRIEF_LIMIT if brief else TIME_LIMIT)
    except InputError as error:
        require(brief, f"there is no verdict: {error}")
        return {}
    require(result.verdict != "rejected", f"the certificate is rejected: {result.reason}")
    judge(sample, result)
    closed = result.optimal or result.verdict == "infeasible"
    require(closed or brief, f"{result.value} is not proved optimal: the bound is {result.bound}")
    return {}


def _span(truth: Truth, sign: int) -> tuple[float, float]:
    """Where the optimum lies, with larger as better and no solution as the worst."""
    if truth.best is None or truth.bound is None:
        return -inf, -inf if truth.closed else inf
    return sign * truth.best, sign * truth.bound  # type: ignore[return-value]


def consistent(sample: Sample) -> Ratios:
    """No route beats the bound that is proved for a changed copy of its instance."""
    rng, sign = rng_of(sample), 1 if sample.task().maximise else -1
    change = rng.choice([each for each in CHANGES.values() if sample.problem in each.problems])
    other, how, times, looser = change.make(sample, rng, bold=True)
    first, second = (certified(each.task(), BRIEF_LIMIT) for each in (sample, other))
    (low, high), (lower, higher) = _span(first, sign), _span(second, sign)
    holds = low * times <= higher and (looser or lower <= high * times)
    require(holds, f"{first.best} to {first.bound} became {second.best} to {second.bound} {how}")
    return {"bound": ratio(first.best, first.bound)} if first.best and first.bound else {}


_any_distances = partial(Property, kinds=list(KINDS), draw=wide_samples)

PROPERTIES = [
    *(
        _any_distances(
            f"side-{problem}",
            f"auto finds and proves the optimum of {problem} under any side constraints",
            exact,
            [problem],
            constraints=list(CONSTRAINTS),
        )
        for problem in PROBLEMS
    ),
    _any_distances(
        "auto-large",
        "certificates of an instance and of a changed copy agree, at any size",
        consistent,
        PROBLEMS,
        constraints=constraints_named("all"),
        large=True,
    ),
]
