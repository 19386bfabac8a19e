"""Rounding kinds ``r1`` and ``r2``: each inequality in the analysis of steps A1 to A7."""

from fractions import Fraction
from itertools import pairwise
from math import ceil
from typing import Any

from ..core.document import fields, integer, integers, items, need
from ..core.task import Task
from .case import Case
from .chains import regret_over
from .covers import Cover, confirm_cover


def _forest(task: Task, edges: Any) -> tuple[list[int], int]:
    """A label for each node's component, and the forest's cost."""
    part, cost = list(range(task.n)), 0
    for edge in items(edges, "forest"):
        u, v = task.nodes(items(edge, "forest edge", 2), "forest edge")
        need(part[u] != part[v], "forest: it has a cycle")
        part = [part[u] if label == part[v] else label for label in part]
        cost += task.distance(u, v)
    return part, cost


def _paths(task: Task, paths: Any, part: list[int], witness: dict[int, int]) -> int:
    """Confirm that the paths cross each component once, outwards; return their regret."""
    crossed, regret = [], 0
    for path in paths:
        pairs = [task.nodes(items(pair, "crossing", 2), "crossing") for pair in items(path, "path")]
        need(all(part[u] == part[v] and part[u] in witness for u, v in pairs), "path: no crossing")
        depths = [task.direct[witness[part[u]]] for u, _ in pairs]
        need(all(a < b for a, b in pairwise(depths)), "path: its witnesses do not lead outwards")
        regret += sum(regret_over(task, [u, v]) for (_, u), (v, _) in pairwise(pairs))
        crossed += [part[u] for u, _ in pairs]
    need(sorted(crossed) == sorted(witness), "paths: a component is not crossed exactly once")
    return regret


def _witnesses(
    case: Case, cover: Cover, theta: Fraction, document: Any, part: list[int]
) -> dict[int, int]:
    """Step A2: the witness of each component without the start."""
    task = case.task
    witness = {part[w]: w for w in task.nodes(document, "witness")}
    one_each = sorted(part[w] for w in [task.start, *document]) == sorted(set(part))
    need(one_each, "witnesses: not one for each component without the start")
    for label, w in witness.items():
        served = sum(share for u, share in cover.assigned[w].items() if part[u] == label)
        claim = "theta <= each witness's assignment within its component"
        case.ledger.hold("A2, Lemma 5.8", claim, theta, Fraction(served, cover.unit))
    return witness


def _pieces(case: Case, walks: list[list[int]]) -> None:
    """Step A7: the routes are the grafted paths, cut only where the regret would pass R."""
    task, routes = case.task, case.routes
    in_order = [v for route in routes for v in route[1:]] == [v for w in walks for v in w[1:]]
    firsts = {v for walk in walks for v in walk[1:2]}
    apart = firsts <= {route[1] for route in routes}
    need(in_order and apart, "the routes are not the pieces of the grafted paths")
    for route, after in pairwise(routes):
        if after[1] not in firsts:
            regret = regret_over(task, [*route[1:], after[1]])
            claim = "R < the regret that each cut avoids"
            case.ledger.hold("A7, Lemma 2.1", claim, task.limit, regret, task.scale)


def confirm(case: Case, trace: Any) -> None:
    """Confirm Theorem 5.9's analysis; for the kind ``r1``, with regret 2R as in Theorem 5.1."""
    task, hold, scale = case.task, case.ledger.hold, case.task.scale
    names = "kind theta unit chains forest witnesses paths grafted"
    members = fields(trace, "trace", *names.split(), *["trees"] * (trace["kind"] == "r1"))
    _, theta, unit, chains, edges, witnesses, paths, grafted, *trees = members
    integer(task.n, "the number of nodes", 2)
    theta = Fraction(*integers(items(theta, "theta", 2), "theta", 1))
    need(theta < 1, f"theta is {theta}, not below 1")
    cover = confirm_cover(case, chains, unit, trees)
    k, a = cover.weight, "2 " * len(trees)
    budget, place = cover.times * task.limit * k, "Theorem 2.2" if trees else "Theorem 5.9"

    part, cost = _forest(task, edges)
    claim = f"the forest's cost <= {3 * cover.times} R K / (1 - theta)"
    hold("A1, Lemma 5.6", claim, cost, 3 * budget / (1 - theta), scale)
    if trees or case.point is not None:
        claim = f"the forest's cost <= twice the {'red' if trees else 'edge'} length / (1 - theta)"
        hold("A1, Lemma 5.6", claim, cost, 2 * cover.length / (1 - theta), scale)
    witness = _witnesses(case, cover, theta, witnesses, part)

    count = len(items(paths, "paths"))
    hold("A5", "the number of paths <= ceil(K / theta)", count, ceil(k / theta))
    before = _paths(task, paths, part, witness)
    hold("A5", f"the paths' regret <= {a}R K / theta", before, budget / theta, scale)

    walks = [task.nodes(walk, "grafted") for walk in items(grafted, "grafted", count or 1)]
    for number, (walk, path) in enumerate(zip(walks, paths or [[]], strict=True)):
        order = [part[task.start]] + [part[u] for u, _ in path]
        follows = list(dict.fromkeys(part[v] for v in walk)) == order
        need(follows and walk[0] == task.start, f"grafted path {number}: it leaves its path")
    after = sum(regret_over(task, walk[1:]) for walk in walks)
    claim = "the regret after grafting <= that before, plus twice the forest's cost"
    hold("A6, Theorem 5.9", claim, after, before + 2 * cost, scale)

    _pieces(case, walks)
    buses, claim = len(case.routes), "the number of routes <= the paths, plus their regret / R"
    hold("A7, Lemma 2.1", claim, buses, len(walks) + after // max(1, task.limit))
    rate = (6 / (1 - theta) + 1 / theta) * cover.times
    formula = f"{a}(6 / (1 - theta) + 1 / theta) K + ceil(K / theta)"
    hold(place, f"the number of routes <= {formula}", buses, rate * k + ceil(k / theta))
    # K may pass the bound by a rounding error. Any theta may be used; 1/3 always gives the factor.
    k = min(k, Fraction(case.bound))
    claim = f"that limit, at theta {theta}, <= {case.factor} times the bound"
    most, place = case.factor * case.bound, "Theorem 5.1" if trees else place
    hold(place, claim, rate * k + ceil(k / theta), most, must=False)
