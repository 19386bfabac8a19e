"""Rounding kind ``arborescences``: the links from weighted trees to the answer."""

from fractions import Fraction
from typing import Any

from ..core.document import RejectedError, fields, integer, items, need
from ..core.routes import value_of
from ..core.task import Task


def _regret(task: Task, path: list[int]) -> int:
    return task.length(path) - task.distance(path[0], path[-1])


def doubled_tree(task: Task, arcs: Any, path: Any, root: int, last: int) -> tuple[int, int]:
    """Confirm an arborescence and its path to ``last``; return their cost and regret.

    ``arcs`` lists ``[parent, child]`` pairs, each parent being the root or an earlier child.
    """
    seen, cost = {root}, 0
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
    regret, most = _regret(task, path), 2 * (cost - task.distance(root, last))
    need(regret <= most, f"path: regret {regret} is above twice the tree's excess, {most}")
    return cost, regret


def completed(task: Task, piece: list[int], backward: bool) -> list[int]:
    """The route that a piece stands for; on the second leg, pieces run back from the end."""
    if backward:
        return [task.start, *reversed(piece)]
    return piece if task.end is None else [*piece, task.end]


def _leg(task: Task, leg: Any, root: int, via: int, slack: int, backward: bool) -> int:
    """Confirm the links of one leg, and return the value of its best piece."""
    total, trees = fields(leg, "leg", "total", "trees")
    weights = costs = count = best = 0
    for number, tree in enumerate(items(trees, "trees")):
        what = f"tree {number}"
        weight, arcs, path, said, pieces = fields(
            tree, what, "weight", "arcs", "path", "regret", "pieces"
        )
        cost, regret = doubled_tree(task, arcs, path, root, via)
        need(integer(said, what) == regret, f"{what}: states regret {said}, has {regret}")
        stops = []
        for piece in items(pieces, "pieces"):
            need(task.nodes(piece, "piece")[:1] == [root], f"{what}: a piece is not rooted")
            own = _regret(task, piece)
            need(own <= slack, f"{what}: a piece has regret {own}, above {slack}")
            best = max(best, value_of(task, [completed(task, piece, backward)]))
            stops += piece[1:]
        need(stops == path[1:], f"{what}: the pieces do not cover the path")
        weights += integer(weight, f"{what}: weight", 1)
        costs += weight * cost
        count += weight * len(pieces)
    need(weights == integer(total, "total", 1), f"the weights sum to {weights}, not {total}")
    cap = task.distance(root, via) + slack
    need(costs <= total * cap, f"the average cost {Fraction(costs, total)} is above {cap}")
    need(count <= 3 * total, f"the pieces weigh {count}, above 3 times {total}")
    return best


def confirm(task: Task, trace: Any, routes: list[list[int]], limit: Fraction) -> None:
    """Confirm each link of Theorem 3.1's rounding, on both legs for Theorem 4.2."""
    _, via, legs = fields(trace, "rounding", "kind", "block", "legs")
    need(task.maximise, f"rounding: the kind arborescences does not apply to {task.problem}")
    roots = [task.start] if task.end is None else [task.start, task.end]
    need(task.node(via, "rounding block") not in roots, "rounding: the block is not a client's")
    slack = task.limit - sum(task.distance(r, via) for r in roots) * (task.problem != "regret")
    value = task.reward(routes[0])
    for k, leg in enumerate(items(legs, "rounding legs", len(roots))):
        try:
            best = _leg(task, leg, roots[k], via, slack, k == 1)
            need(best <= value, f"a piece collects {best}, the answer only {value}")
        except RejectedError as error:
            raise RejectedError(f"rounding, leg {k}: {error}") from None
