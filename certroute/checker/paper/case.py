"""What the check of a rounding's trace is given, and the links that all traces share."""

from collections import Counter
from collections.abc import Iterable
from fractions import Fraction
from typing import Any, NamedTuple

from ..core.document import items, need
from ..core.task import Task
from .flows import Arc
from .ledger import Ledger
from .points import Point

# Without a point, trees found in floating point stand in for it, and may be off by this factor.
NEARLY = 1 + Fraction(1, 10**5)


class Case(NamedTuple):
    """The confirmed parts of a certificate. ``lp_value`` is what the duals give, in steps."""

    task: Task
    routes: list[list[int]]
    proof: dict[str, Any]
    lp_value: Fraction
    bound: int
    factor: int
    point: Point | None
    ledger: Ledger


def regret_of(task: Task, path: list[int]) -> int:
    return task.length(path) - task.distance(path[0], path[-1])


def doubled_tree(
    case: Case, place: str, arcs: Any, path: Any, root: int, last: int
) -> tuple[int, int]:
    """Confirm an arborescence and its path to ``last``; return their cost and regret.

    ``arcs`` lists ``[parent, child]`` pairs, each parent being the root or an earlier child.
    """
    task, seen, cost = case.task, {root}, 0
    for arc in items(arcs, "tree"):
        parent, child = task.nodes(items(arc, "tree arc", 2), "tree arc")
        need(parent in seen, f"tree: node {task.ids[parent]} is not reached from the root")
        need(child not in seen, f"tree: node {task.ids[child]} is reached twice")
        seen.add(child)
        cost += task.distance(parent, child)
    need(last in seen, f"tree: it lacks node {task.ids[last]}")
    need(sorted(task.nodes(path, "path")) == sorted(seen), "path: it does not cover its tree once")
    ends = f"{task.ids[root]} to {task.ids[last]}"
    need((path[0], path[-1]) == (root, last), f"path: it does not lead from {ends}")
    regret, most = regret_of(task, path), 2 * (cost - task.distance(root, last))
    claim = "each path's regret <= twice its tree's excess"
    case.ledger.hold(place, claim, regret, most, task.scale)
    return cost, regret


def packed(case: Case, trees: Iterable[tuple[int, Any]], x: dict[Arc, int], unit: int) -> None:
    """Confirm that confirmed trees, as weights and arcs, fit in a preflow with the same unit."""
    load: Counter[Arc] = Counter()
    for weight, arcs in trees:
        for a, b in arcs:
            load[a, b] += weight
    for arc, amount in load.items():
        claim = "the trees' weight on each arc <= the point's"
        case.ledger.hold("Theorem 2.3", claim, amount, x.get(arc, 0), unit)
