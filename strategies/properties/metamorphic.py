"""Changes to an instance whose effect on the answer is known without knowing the answer.

They hold of the optimum that ``auto`` proves, and of the value of the paper's LP. The paper's
routes may differ, since the LP may have many optima.
"""

from fractions import Fraction

from certroute.model.options import NEEDS
from certroute.strategies.assertions import require
from certroute.strategies.properties.base import Ratios, rng_of
from certroute.strategies.properties.solvers import LP_TOLERANCE, figures, left_open, solved
from certroute.strategies.sample import Sample


def _compare(method: str, sample: Sample, other: Sample, times: int = 1, sign: int = 0) -> Ratios:
    """The other's figure is ``times`` the sample's, or lies beyond it on the side of ``sign``."""
    lp = rng_of(sample).choice(["r1", "r2"])
    results = [solved(each, method, lp) for each in (sample, other)]
    if method == "auto" and any(map(left_open, (sample, other), results)):
        return {}
    before, after = (
        Fraction(result.lp_value or 0) if method == "paper" else figures(result)[0]
        for result in results
    )
    slack = Fraction(0)
    if method == "paper":  # a regret is a difference of lengths, and has their rounding errors
        size = max(map(max, other.matrix)) if sample.problem == "tsp-path" else 1
        slack = LP_TOLERANCE * max(size, abs(after))
    change = after - before * times
    moved = f"the figure {float(before * times)} became {float(after)}, a change of {change}"
    require(abs(change) <= slack or change * sign > 0, f"{moved}, on {other!r}")
    return {}


def _limits(sample: Sample) -> dict[str, Fraction]:
    return {name: getattr(sample, name) for name in NEEDS[sample.problem or ""] if name != "end"}


def relabelling(method: str, sample: Sample) -> Ratios:
    matrix, order = sample.matrix, list(range(len(sample.ids)))
    rng_of(sample).shuffle(order)
    task = sample.task()
    other = sample.changed(
        matrix=[[matrix[u][v] for v in order] for u in order],
        rewards=[sample.rewards[v] for v in order],
        start=order.index(task.start),
        end=None if sample.end is None else order.index(task.node(task.end, "the end")),
    )
    return _compare(method, sample, other)


def scaling(method: str, sample: Sample) -> Ratios:
    rng = rng_of(sample)
    longer, richer = (rng.choice([2, 3, 1000, 10**9 + 7, 10**17]) for _ in range(2))
    other = sample.changed(
        matrix=[[d * longer for d in row] for row in sample.matrix],
        rewards=[reward * richer for reward in sample.rewards],
        **{name: limit * longer for name, limit in _limits(sample).items()},
    )
    times = {"rvrp": 1, "tsp-path": longer}.get(sample.problem or "", richer)
    return _compare(method, sample, other, times)


def larger_limit(method: str, sample: Sample) -> Ratios:
    rng = rng_of(sample)
    more = rng.choice([Fraction(1, sample.task().scale), *rng.choice(sample.matrix)])
    other = sample.changed(**{name: limit + more for name, limit in _limits(sample).items()})
    return _compare(method, sample, other, sign=-1 if sample.problem == "rvrp" else 1)


def unreachable_node(method: str, sample: Sample) -> Ratios:
    """Add the richest node of all, just out of reach, in a way that keeps a metric."""
    task, matrix = sample.task(), sample.matrix
    far = [sample.budget + Fraction(1, task.scale) + d for d in matrix[task.start]]
    other = sample.changed(
        matrix=[*([*row, d] for row, d in zip(matrix, far, strict=True)), [*far, 0]],
        rewards=[*sample.rewards, sum(sample.rewards) + 1],
    )
    return _compare(method, sample, other)
