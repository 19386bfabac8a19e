"""Rounding kind ``spanning``: from weighted spanning trees to a TSP path (Theorem 6.1)."""

from fractions import Fraction
from math import ceil
from typing import Any

from ..core.document import fields, integer, items, need
from ..core.routes import value_of
from ..core.task import Task
from .arborescences import doubled_tree
from .grafting import NEARLY, at_most


def confirm(task: Task, trace: Any, routes: list[list[int]], limit: Fraction) -> None:
    """Confirm that the trees' average excess is the limit, and that no tree's path is better."""
    _, trees = fields(trace, "rounding", "kind", "trees")
    need(task.problem == "tsp-path", f"rounding: spanning does not apply to {task.problem}")
    end, value, total, costs = task.node(task.end, "end"), value_of(task, routes), 0, 0
    need(bool(items(trees, "trees")), "rounding: there is no tree")
    for tree in trees:
        weight, arcs, route = fields(tree, "tree", "weight", "arcs", "route")
        at_most(value, value_of(task, [route]), "the answer's regret, against a tree's route,")
        path = route[:-1] if end == task.start else route
        total += integer(weight, "tree weight", 1)
        costs += weight * doubled_tree(task, arcs, path, task.start, path[-1])[0]
    excess = Fraction(costs, total) - task.direct[end]
    at_most(excess, ceil(limit) * NEARLY, "the trees' average excess")
