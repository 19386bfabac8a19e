"""Rounding kinds ``r1`` and ``r2``: each inequality in the analysis of steps A1 to A7."""

from collections import Counter
from fractions import Fraction
from itertools import pairwise
from math import ceil
from typing import Any

from ..core.document import fields, integer, integers, items, need
from ..core.routes import regrets
from ..core.task import Task
from .arborescences import doubled_tree
from .preflow import MAX_NODES

# A solution found in floating point may exceed the proved limit by this factor.
NEARLY = 1 + Fraction(1, 10**5)
Chains = list[tuple[int, list[list[int]]]]  # a weight, and groups that each begin with a sentinel


def at_most(amount: int | Fraction, most: int | Fraction, what: str) -> None:
    need(amount <= most, f"rounding: {what} is {amount}, above {most}")


def _regret(task: Task, stops: list[int]) -> int:
    return regrets(task, [task.start, *stops])[-1]


def _chains(task: Task, document: Any) -> Chains:
    chains = []
    for chain in items(document, "chains"):
        weight, groups = items(chain, "chain", 2)
        depths = [[task.direct[v] for v in task.nodes(g, "group")] for g in items(groups, "groups")]
        stops = [task.start, *(v for group in groups for v in group)]
        need(all(groups) and len(set(stops)) == len(stops), "chain: an empty group, or a repeat")
        need(all(max(a) < min(b) for a, b in pairwise(depths)), "chain: its intervals overlap")
        chains.append((integer(weight, "chain weight", 1), groups))
    return chains


def _trees(task: Task, chains: Chains, trees: Any) -> None:
    """Theorem 5.1: each chain is a doubled tree, cut into its red intervals."""
    excess = 0
    for (weight, groups), arcs in zip(chains, items(trees, "trees", len(chains)), strict=True):
        path = [task.start, *(v for group in groups for v in group)]
        cost, regret = doubled_tree(task, arcs, path, task.start, path[-1])
        at_most(sum(map(task.length, groups)), Fraction(3, 2) * regret, "a path's red length")
        excess += weight * (cost - task.direct[path[-1]])
    at_most(excess, task.limit * sum(weight for weight, _ in chains), "the trees' weighted excess")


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
        regret += sum(_regret(task, [u, v]) for (_, u), (v, _) in pairwise(pairs))
        crossed += [part[u] for u, _ in pairs]
    need(sorted(crossed) == sorted(witness), "paths: a component is not crossed exactly once")
    return regret


def confirm(task: Task, trace: Any, routes: list[list[int]], limit: Fraction) -> None:
    """Confirm Theorem 5.9's analysis; for the kind ``r1``, with regret 2R as in Theorem 5.1."""
    names = "kind theta unit chains forest witnesses paths grafted"
    members = fields(trace, "rounding", *names.split(), *["trees"] * (trace["kind"] == "r1"))
    _, theta, unit, chains, edges, witnesses, paths, grafted, *trees = members
    need(task.problem == "rvrp", f"rounding: its kind does not apply to {task.problem}")
    integer(task.n, "rounding: the number of nodes", 2, MAX_NODES)
    theta, chains = Fraction(*integers(items(theta, "theta", 2), "theta", 1)), _chains(task, chains)
    need(theta < 1, f"rounding: theta is {theta}, not below 1")
    if trees:
        _trees(task, chains, trees[0])
    assigned: list[Counter[int]] = [Counter() for _ in range(task.n)]
    for weight, group, v in ((w, g, v) for w, groups in chains for g in groups for v in g):
        assigned[v][group[0]] += weight
    cover = min(assigned[v].total() for v in range(task.n) if v != task.start)
    need(cover >= integer(unit, "unit", 1), f"chains: a stop is held by {cover} of {unit}")
    k = Fraction(sum(weight for weight, _ in chains), unit)
    at_most(k, limit * NEARLY, "the chains' weight")
    budget = (1 + len(trees)) * task.limit * k
    hops = sum(weight * _regret(task, [g[0] for g in groups]) for weight, groups in chains)
    at_most(Fraction(hops, unit), budget, "the sentinels' regret")

    part, cost = _forest(task, edges)
    at_most(cost, 3 * budget / (1 - theta), "the forest's cost")
    witness = {part[w]: w for w in task.nodes(witnesses, "witness")}
    one_each = sorted(part[w] for w in [task.start, *witnesses]) == sorted(set(part))
    need(one_each, "witnesses: not one for each component without the start")
    for label, w in witness.items():
        served = Fraction(sum(share for u, share in assigned[w].items() if part[u] == label), unit)
        need(served >= theta, f"witness {task.ids[w]}: served to {served}, below {theta}")

    at_most(len(items(paths, "paths")), ceil(k / theta), "the number of paths")
    before = _paths(task, paths, part, witness)
    at_most(before, budget / theta, "the paths' regret")

    walks = [task.nodes(walk, "grafted") for walk in items(grafted, "grafted", len(paths) or 1)]
    for number, (walk, path) in enumerate(zip(walks, paths or [[]], strict=True)):
        order = [part[task.start]] + [part[u] for u, _ in path]
        follows = list(dict.fromkeys(part[v] for v in walk)) == order
        need(follows and walk[0] == task.start, f"grafted path {number}: it leaves its path")
    after = sum(_regret(task, walk[1:]) for walk in walks)
    at_most(after, before + 2 * cost, "the regret after grafting")
    in_order = [v for route in routes for v in route[1:]] == [v for w in walks for v in w[1:]]
    need(in_order, "routes: they are not the pieces of the grafted paths")
    at_most(len(routes), len(walks) + after // max(1, task.limit), "the number of routes")
