"""Rounding kind ``spanning``: the chain of Theorem 6.1, from spanning trees to a TSP path."""

from fractions import Fraction
from typing import Any

from ..core.document import fields, integer, items, need
from ..core.routes import value_of
from .case import NEARLY, Case, doubled_tree, packed

_PLACE = "Theorem 6.1"


def confirm(case: Case, trace: Any) -> None:
    """Confirm each link from the point, or from the trees if there is none, to the answer."""
    task, hold, point = case.task, case.ledger.hold, case.point
    _, trees = fields(trace, "trace", "kind", "trees")
    end, value = task.node(task.end, "end"), value_of(task, case.routes)
    need(bool(items(trees, "trees")), "there is no tree")
    total = costs = regrets = 0
    for tree in trees:
        weight, arcs, route = fields(tree, "tree", "weight", "arcs", "route")
        total += integer(weight, "tree weight", 1)
        regret = value_of(task, [route])
        path = route[:-1] if end == task.start else route
        costs += weight * doubled_tree(case, _PLACE, arcs, path, task.start, path[-1])[0]
        regrets += weight * regret
        hold(_PLACE, "the answer's regret <= each path's", value, regret, task.scale)
    need(any([tree["route"]] == case.routes for tree in trees), "the answer is none of the paths")
    excess, average = Fraction(costs, total) - task.direct[end], Fraction(regrets, total)
    if point is None:
        claim = "the trees' weighted excess <= the bound, and 0.001% more"
        hold(_PLACE, claim, excess, case.bound * NEARLY, task.scale)
    else:
        hold("Theorem 2.3", "the sum of the trees' weights = 1", total, point.unit, point.unit)
        packed(case, ((t["weight"], t["arcs"]) for t in trees), point.preflows[0].arcs, total)
        claim = "the trees' weighted excess <= the point's value"
        hold(_PLACE, claim, excess, point.value, task.scale)
    claim = "the paths' weighted regret <= twice the trees' weighted excess"
    hold(_PLACE, claim, average, 2 * excess, task.scale)
    hold(_PLACE, "the answer's regret <= the paths' weighted regret", value, average, task.scale)
