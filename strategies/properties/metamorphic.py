"""The changes of changes.py, on certroute's own solvers without side constraints.

They hold of the optimum that ``auto`` proves, and of the value of the paper's LP. The paper's
routes may differ, since the LP may have many optima.
"""

from fractions import Fraction

from certroute.strategies.assertions import require
from certroute.strategies.changes import Change, rng_of
from certroute.strategies.properties.base import Ratios
from certroute.strategies.properties.solvers import LP_TOLERANCE, figures, left_open, solved
from certroute.strategies.sample import Sample


def unaffected(method: str, change: Change, sample: Sample) -> Ratios:
    """The changed instance's figure is a multiple of the sample's, or better if it is looser."""
    other, _, times, looser = change.make(sample, rng_of(sample), bold=True)
    sign = looser * (1 if sample.task().maximise else -1)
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
    step = after - before * times
    moved = f"the figure {float(before * times)} became {float(after)}, a change of {step}"
    require(abs(step) <= slack or step * sign > 0, f"{moved}, on {other!r}")
    return {}
