"""What steps A1 to A7 start from: chains that cover the stops, and where those come from."""

from collections import Counter, defaultdict
from fractions import Fraction
from typing import Any, NamedTuple

from ..core.document import integer, items, need
from ..core.task import Task
from .blocks import clients
from .case import NEARLY, Case, doubled_tree, packed
from .chains import Chains, assignments, read_chains, sentinel_regret
from .flows import Arc
from .points import Point


class Cover(NamedTuple):
    """A solution in the terms of (R2), with ``times`` R in place of R. Amounts are not scaled."""

    weight: Fraction  # K, the number of paths
    times: int
    length: Fraction  # of the edges that join stops to their sentinels, or a limit on it
    assigned: list[Counter[int]]  # in 1/unit
    unit: int


def _trees(case: Case, chains: Chains, trees: Any, unit: int) -> Fraction:
    """Theorem 5.1: each chain is a doubled tree, cut into red intervals. Return the red length."""
    task, hold = case.task, case.ledger.hold
    excess = regrets = reds = 0
    by_last = defaultdict(list)
    for (weight, groups), arcs in zip(chains, items(trees, "trees", len(chains)), strict=True):
        path = [task.start, *(v for group in groups for v in group)]
        cost, regret = doubled_tree(case, "Theorem 5.1", arcs, path, task.start, path[-1])
        red, claim = sum(map(task.length, groups)), "each path's red length <= 1.5 times its regret"
        hold("Lemma 5.3", claim, 2 * red, 3 * regret, 2 * task.scale)
        excess += weight * (cost - task.direct[path[-1]])
        regrets, reds = regrets + weight * regret, reds + weight * red
        by_last[path[-1]].append((weight, arcs))
    if case.point is not None:
        _from_preflows(case, case.point, by_last)
    budget, fine = task.limit * sum(weight for weight, _ in chains), unit * task.scale
    hold("Theorem 5.1", "the trees' weighted excess <= R K", excess, budget, fine)
    hold("Theorem 5.1", "the paths' weighted regret <= 2 R K", regrets, 2 * budget, fine)
    hold("Lemma 5.3", "the weighted red length <= 3 R K", reds, 3 * budget, fine)
    return Fraction(reds, unit)


def _from_preflows(case: Case, point: Point, by_last: dict[int, list[tuple[int, Any]]]) -> None:
    """Theorem 2.3 for each last stop."""
    arcs: dict[int, Counter[Arc]] = defaultdict(Counter)
    totals: Counter[int] = Counter()
    for flow in point.preflows:
        arcs[flow.via].update(flow.arcs)
        totals[flow.via] += flow.reach[flow.via]
    for v in sorted({*totals, *by_last}):
        claim = "the weight of the trees to each last stop = the point's"
        weight = sum(weight for weight, _ in by_last[v])
        case.ledger.hold("Theorem 2.3", claim, weight, totals[v], point.unit)
        packed(case, by_last[v], arcs[v], point.unit)


def _joining(task: Task, chains: Chains) -> int:
    """The cost of a cheapest forest that joins each stop to a sentinel or the start (Prim).

    Edge variables that meet the cuts of (R2) cost at least half of it.
    """
    joined = {task.start, *(group[0] for _, groups in chains for group in groups)}
    waiting = {v: min(task.distance(u, v) for u in joined) for v in set(range(task.n)) - joined}
    cost = 0
    while waiting:
        u = min(waiting, key=waiting.__getitem__)
        cost += waiting.pop(u)
        waiting = {v: min(d, task.distance(u, v)) for v, d in waiting.items()}
    return cost


def confirm_cover(case: Case, document: Any, unit: Any, trees: list[Any]) -> Cover:
    """Confirm a trace's chains. ``trees`` holds its member of that name, if it is of (R1)."""
    task, hold, point = case.task, case.ledger.hold, case.point
    chains, place = read_chains(task, document), "Theorem 2.2" if trees else "(R2)"
    k = Fraction(sum(weight for weight, _ in chains), integer(unit, "unit", 1))
    budget = (1 + len(trees)) * task.limit * k
    need(point is None or point.unit == unit, "its unit is not the point's")
    if trees:
        length = _trees(case, chains, trees[0], unit)
    elif point is not None:
        need(chains == point.chains, "its chains are not the point's")
        length = Fraction(point.length, unit)
    else:
        length, least = Fraction(3, 2) * budget, Fraction(_joining(task, chains), 2)
        claim = "a lower limit on the edge length <= 1.5 R K, and 0.001% more"
        hold(place, claim, least, length * NEARLY, task.scale)
    assigned = assignments(task.n, chains)
    for v in clients(task):
        hold(place, "one unit <= each stop's assignment", unit, assigned[v].total(), unit)
    if point is None:
        hold(
            place,
            "the chains' weight K <= the LP value, and 0.001% more",
            k,
            case.lp_value * NEARLY,
        )
    else:
        hold(place, "the chains' weight K = the point's value", k, point.value)
    hops = Fraction(sentinel_regret(task, chains), unit)
    claim = f"the sentinels' weighted regret <= {'2 ' * len(trees)}R K"
    hold(place, claim, hops, budget, task.scale)
    return Cover(k, 1 + len(trees), length, assigned, unit)
