"""The paper's theorems and the exact method, through ``certroute.solve``, against the optimum."""

from fractions import Fraction
from math import ceil
from typing import Any

from certroute.api import solve
from certroute.checker.core.task import decimal
from certroute.checker.paper.excuses import beyond_floats
from certroute.checker.paper.metric import broken_triangle
from certroute.result import Result
from certroute.strategies.assertions import assert_as_claimed, judge, ratio, require
from certroute.strategies.properties.base import Ratios
from certroute.strategies.sample import Sample

TIME_LIMIT = 600  # ends a search that would never end
BRIEF_LIMIT = 2  # for auto where doubles cannot guide it, and it may have to try every route
# The LPs are solved in floating point, so a proved value is only this near to the true one.
LP_TOLERANCE = Fraction(1, 10**5)


def beyond_doubles(sample: Sample) -> bool:
    """Whether one step of length or reward drowns in an LP's tolerances beside the largest."""
    task = sample.task()
    return max(*task.rewards, *(d for u in range(task.n) for d in task.row(u))) > 10**8


def solved(sample: Sample, method: str, lp: str | None = None) -> Result:
    """Solve on one worker; the checker must not reject the certificate."""
    options: dict[str, Any] = {"lp": lp} if sample.problem == "rvrp" and method == "paper" else {}
    limit = BRIEF_LIMIT if method == "auto" and beyond_doubles(sample) else TIME_LIMIT
    result = solve(sample, method=method, workers=1, time_limit=limit, **options)
    require(result.verdict != "rejected", f"the certificate is rejected: {result.reason}")
    return result


def figures(result: Result) -> tuple[Fraction, Fraction]:
    """The value and the bound of a result that must have both."""
    if result.value is None or result.bound is None:
        raise AssertionError(f"the verdict is {result.verdict}: {result.reason}")
    return result.value, result.bound


def _blurred(sample: Sample, result: Result) -> bool:
    """Whether a tiny slack keeps an orienteering LP's duals a little way from its point."""
    task, lp, point = sample.task(), result.lp_value, result.lp_point
    if result.lp_optimal or not task.maximise or lp is None or point is None:
        return False
    return lp - point <= lp / 1000 and beyond_floats(task, lp * task.reward_scale)


def guarantee(factor: int, lp: str | None, sample: Sample) -> Ratios:
    """The factor holds against the optimum, and the checker confirms it link by link."""
    result = solved(sample, "paper", lp)
    to_optimum = judge(sample, result, factor)
    value, bound = figures(result)
    shown = f"the value is {decimal(value)} and the bound {decimal(bound)}"
    require(result.factor == factor, f"the factor {factor} is not confirmed: {shown}")
    trivial = not result.lp_value and value == bound  # there is nothing to round
    if not trivial and not _blurred(sample, result):
        require(result.lp_optimal, f"no feasible point meets the LP value: {shown}")
        require(result.traced, f"the rounding has no trace: {shown}")
    if lp and result.lp_value is not None:
        count = result.lp_value * (1 + LP_TOLERANCE)
        require(value <= (factor - 3) * count + ceil(3 * count), f"too many routes: {shown}")
    return {"bound": ratio(value, bound), "optimum": to_optimum}


def relaxation(sample: Sample) -> Ratios:
    """(R2) never asks for more routes than are needed."""
    result = solved(sample, "paper", "r2")
    assert_as_claimed(sample, result)
    require(ceil(result.lp_value or 0) == result.bound, "the bound is not the LP's, rounded up")
    return {}


def sound_without_a_metric(sample: Sample) -> Ratios:
    """No factor is promised, but routes and bounds hold, and so does a factor that is claimed."""
    result = solved(sample, "paper", "r1" if broken_triangle(sample.task()) else "r2")
    return {"optimum": judge(sample, result, result.factor)}


def exact(sample: Sample) -> Ratios:
    result = solved(sample, "auto")
    if not left_open(sample, result):
        judge(sample, result, 1)
    return {}


def left_open(sample: Sample, result: Result) -> bool:
    """Whether auto left a gap, which it may only beyond doubles, and with true claims."""
    if result.optimal or result.verdict == "infeasible":
        return False
    value, bound = map(decimal, figures(result))
    require(beyond_doubles(sample), f"{value} is not proved optimal: the bound is {bound}")
    assert_as_claimed(sample, result)
    return True
