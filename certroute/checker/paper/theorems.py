"""The paper's theorems: which proof, point, trace and factor belong together, and their chain."""

from collections.abc import Callable
from fractions import Fraction
from math import ceil, floor
from typing import Any, NamedTuple

from ..core.document import RejectedError, integer, need, shown
from ..core.kind import Kind
from ..core.routes import value_of
from ..core.task import Task
from . import arborescences, blocks, grafting, points, routing, spanning
from .case import Case
from .ledger import Ledger, Link

FACTORS = {"rooted": [3], "regret": [3], "p2p": [6], "tour": [6], "rvrp": [15, 27], "tsp-path": [2]}
TOLERANCE = Fraction(1, 10**6)  # of the LP value, between it and a point that counts as optimal
POINT_VERSION = 2


class Theorem(NamedTuple):
    prove: Callable[[Task, Any], Fraction]
    point: Callable[[Task, Any, Ledger], points.Point]
    rounding: str  # the kind of trace
    confirm: Callable[[Case, Any], None]
    factors: tuple[int, ...]  # of which the problem allows one


# by the kind of proof
THEOREMS = {
    "blocks": Theorem(
        blocks.prove, points.of_blocks, "arborescences", arborescences.confirm, (3, 6)
    ),
    "r1": Theorem(routing.prove_r1, points.of_r1, "r1", grafting.confirm, (27,)),
    "r2": Theorem(routing.prove_r2, points.of_r2, "r2", grafting.confirm, (15,)),
    "r-tsp": Theorem(routing.prove_tsp, points.of_tsp, "spanning", spanning.confirm, (2,)),
}
KINDS = {kind: Kind(theorem.prove) for kind, theorem in THEOREMS.items()}


class Findings(NamedTuple):
    """What a certificate shows of the paper's LP and rounding, as members of the verdict."""

    lp_value: Fraction | None = None
    lp_point: Fraction | None = None
    lp_optimal: bool = False
    traced: bool = False
    chain: tuple[Link, ...] = ()


def confirm_factor(task: Task, kind: str, factor: Any, small: int, large: int) -> None:
    """Confirm that value and bound, the lesser first, are within a factor that fits the proof."""
    need(integer(factor, "factor") in FACTORS[task.problem], f"factor: {factor} is no theorem's")
    need(not task.features, "factor: the paper knows no side constraint or missing road")
    need(task.symmetric, "factor: the paper's guarantees need symmetric distances")
    # With no stop the two LPs for buses are one, and version 1 wrote it as r2 for either factor.
    fits = kind not in THEOREMS or factor in THEOREMS[kind].factors or task.n == 1
    need(fits, f"factor: {factor} does not belong to a proof of the kind {kind}")
    need(factor * small >= large, f"factor: {factor} times {small} is below {large}")


def _bracket(task: Task, ledger: Ledger, point: Fraction, lp_value: Fraction, must: bool) -> bool:
    """Put the LP's optimum between the point and the duals; say whether those two meet."""
    names = ["the point's value", "the LP value"][:: 1 if task.maximise else -1]
    small, large = map(task.objective, (point, lp_value) if task.maximise else (lp_value, point))
    ledger.hold("weak duality", " <= ".join(names), small, large)
    claim = "the gap between point and duals <= a millionth of the LP value"
    most = TOLERANCE * abs(task.objective(lp_value))
    return ledger.hold("optimality", claim, large - small, most, must=must)


def findings(
    task: Task, version: int, routes: Any, factor: Any, proof: Any, trace: Any, limit: Fraction
) -> Findings:
    """Confirm a point and a trace, given that the routes, the factor and the ``limit`` are."""
    theorem = THEOREMS.get(proof["kind"])
    need(trace is None or factor is not None, "rounding: a trace needs a factor to confirm")
    kind = trace.get("kind") if type(trace) is dict else None
    fits = trace is None or (theorem is not None and kind == theorem.rounding)
    need(fits, f"rounding: the kind {shown(kind)} does not belong to a {proof['kind']} proof")
    if theorem is None:
        return Findings()
    ends = task.reward(v for v in (task.start, task.end) if v is not None) * task.maximise
    lp_value, bound = limit - ends, floor(limit) if task.maximise else ceil(limit)
    ledger, point, optimal, stage = Ledger(), None, False, "point"
    try:
        if "point" in proof:
            need(version >= POINT_VERSION, f"it needs version {POINT_VERSION}")
            point = theorem.point(task, proof, ledger)
            optimal = _bracket(task, ledger, point.value, lp_value, trace is not None)
        if trace is not None:
            stage = "rounding"
            theorem.confirm(
                Case(task, routes, proof, lp_value, bound, factor, point, ledger), trace
            )
    except RejectedError as error:
        raise RejectedError(f"{stage}: {error}") from None
    if factor is not None:
        small, large = map(task.objective, sorted((value_of(task, routes), bound)))
        names = ("bound", "value") if task.maximise else ("value", "bound")
        claim = f"the {names[0]} <= {factor} times the {names[1]}"
        ledger.hold("the guarantee", claim, large, factor * small)
    chain = ledger.links()
    traced = trace is not None and all(link.holds for link in chain)
    attained = None if point is None else task.objective(point.value)
    return Findings(task.objective(lp_value), attained, optimal, traced, chain)
