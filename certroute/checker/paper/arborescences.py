"""Rounding kind ``arborescences``: the chain of Theorem 3.1, and on two legs of Theorem 4.2."""

from fractions import Fraction
from typing import Any, NamedTuple

from ..core.document import fields, integer, items, need
from ..core.routes import value_of
from ..core.task import Task
from . import excuses
from .blocks import clients
from .case import NEARLY, Case, doubled_tree, packed, regret_of


class _Tree(NamedTuple):
    weight: int
    arcs: Any
    cost: int
    regret: int
    gains: int
    routes: list[list[int]]  # those of its pieces


def completed(task: Task, piece: list[int], backward: bool) -> list[int]:
    """The route that a piece stands for; on the second leg, pieces run back from the end."""
    if backward:
        return [task.start, *reversed(piece)]
    return piece if task.end is None else [*piece, task.end]


def _ends(task: Task) -> list[int]:
    return [task.start] if task.end is None else [task.start, task.end]


def _tree(case: Case, document: Any, k: int, via: int, slack: int) -> _Tree:
    """Confirm a tree of leg ``k``, its path, and that path's pieces."""
    task, hold, root = case.task, case.ledger.hold, _ends(case.task)[k]
    names = "weight", "arcs", "path", "regret", "pieces"
    weight, arcs, path, said, pieces = fields(document, "tree", *names)
    cost, regret = doubled_tree(case, "Theorem 3.1", arcs, path, root, via)
    need(integer(said, "tree") == regret, f"tree: states regret {said}, has {regret}")
    routes = []
    for piece in items(pieces, "pieces"):
        need(task.nodes(piece, "piece")[:1] == [root], "tree: a piece is not rooted")
        own = regret_of(task, piece)
        hold("Lemma 2.1", "each piece's regret <= the slack", own, slack, task.scale)
        routes.append(completed(task, piece, k == 1))
        value_of(task, routes[-1:])
    stops = [v for piece in pieces for v in piece[1:]]
    need(stops == path[1:], "tree: the pieces do not cover the path")
    claim = "the slack for each piece of a path but one <= the path's regret"
    spent = (len(pieces) - 1) * slack
    hold("Lemma 2.1", claim, spent, max(0, regret), task.scale, case.point is not None)
    gains = task.reward(stops[: len(stops) - k])  # the block's node counts on the first leg
    gains -= task.reward(set(stops) & set(_ends(task)))
    return _Tree(integer(weight, "tree weight", 1), arcs, cost, regret, gains, routes)


def _leg(case: Case, leg: Any, k: int, via: int, slack: int) -> tuple[Fraction, list[list[int]]]:
    """Confirm the links of one leg; return its trees' average gains, and its pieces' routes."""
    task, hold, point = case.task, case.ledger.hold, case.point
    total, document = fields(leg, "leg", "total", "trees")
    integer(total, "total", 1)
    trees = [_tree(case, tree, k, via, slack) for tree in items(document, "trees")]
    length, reward = total * task.scale, total * task.reward_scale
    weights = sum(t.weight for t in trees)
    hold("Theorem 2.3", "the sum of the trees' weights = 1", weights, total, total)
    cost, gains = sum(t.weight * t.cost for t in trees), sum(t.weight * t.gains for t in trees)
    if point is not None:
        flow = point.preflows[k]
        need((via, total) == (flow.via, point.unit), "its block or its total is not the point's")
        packed(case, ((t.weight, t.arcs) for t in trees), flow.arcs, total)
        due = sum(task.rewards[u] * z for u, z in flow.reach.items() if not (k and u == via))
        claim = "the point's reward <= the trees' weighted reward"
        hold("Theorem 3.1, (6)", claim, due, gains, reward)
        hold("Theorem 3.1", "the trees' weighted cost <= the point's", cost, flow.cost, length)
    cap = task.distance(_ends(task)[k], via) + slack
    claim = "the trees' weighted cost <= the direct way plus the slack"
    hold("Theorem 3.1", claim, cost, cap * total, length)
    regret = sum(t.weight * t.regret for t in trees)
    claim = "the paths' weighted regret <= twice the slack"
    hold("Theorem 3.1, (5)", claim, regret, 2 * slack * total, length)
    count = sum(t.weight * len(t.routes) for t in trees)
    hold("Theorem 3.1, (7)", "the pieces' weight <= 3", count, 3 * total, total)
    routes = [route for t in trees for route in t.routes]
    best = max(map(task.reward, routes)) - task.reward(_ends(task))
    claim = "the trees' weighted reward <= 3 times the best piece's"
    hold("Theorem 3.1", claim, gains, 3 * best * total, reward)
    return Fraction(gains, total), routes


def confirm(case: Case, trace: Any) -> None:
    """Confirm each link from the point, or from the trees if there is none, to the answer."""
    task, ledger, point, (answer,) = case.task, case.ledger, case.point, case.routes
    _, via, legs = fields(trace, "trace", "kind", "block", "legs")
    roots, place = _ends(task), "Theorem 3.1" if task.end is None else "Theorem 4.2"
    need(task.node(via, "block") not in roots, "the block is not a client's")
    slack = task.limit - sum(task.distance(r, via) for r in roots) * (task.problem != "regret")
    gains, unit = Fraction(0), task.reward_scale
    routes: list[list[int]] = []
    for k, leg in enumerate(items(legs, "legs", len(roots))):
        ledger.scope = f"leg {k + 1}: " * (len(roots) > 1)
        own, pieces = _leg(case, leg, k, via, slack)
        gains, routes = gains + own, routes + pieces
    ledger.scope = ""
    best, value = max(map(task.reward, routes)), task.reward(answer)
    ledger.hold(place, "the best piece's value <= the answer's", best, value, unit)
    must = point is not None or not excuses.other_route(
        task, answer, case.factor * best >= case.bound
    )
    claim = "the number of routes in the answer that are no piece = none"
    ledger.hold(place, claim, int(answer not in routes), 0, must=must)
    if point is None:
        duals = case.proof["blocks"][clients(task).index(via)]
        must = not excuses.short_trees(task, duals, via, gains, case.lp_value)
        claim = "the LP value <= the trees' weighted reward, and 0.001% more"
        ledger.hold("Theorem 3.1, (6)", claim, case.lp_value, gains * NEARLY, unit, must)
    claim = f"the trees' weighted reward <= {case.factor} times the answer's"
    ledger.hold(place, claim, gains, case.factor * (value - task.reward(roots)), unit)
