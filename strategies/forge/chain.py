"""The oracle's view of a theorem's chain, recomputed from the paper and not from the checker."""

from collections import Counter
from fractions import Fraction
from itertools import pairwise
from math import ceil
from typing import Any

import networkx as nx

from certroute.checker import Task
from certroute.strategies.forge.points import FalseLinkError, demand, lp_optimum, point_value
from certroute.strategies.forge.target import Document

# proof: (its trace, its factors)
_THEOREMS = {
    "blocks": ("arborescences", (3, 6)),
    "r1": ("r1", (27,)),
    "r2": ("r2", (15,)),
    "r-tsp": ("spanning", (2,)),
}
_ROUGHLY = 1 + Fraction(1, 10**5)


def _regret(task: Task, path: list[int]) -> int:
    return task.length(path) - task.distance(path[0], path[-1])


def _excess(task: Task, arcs: list[list[int]], path: list[int]) -> int:
    """A tree's cost beyond the way between the ends of its doubled path."""
    tree: nx.DiGraph[int] = nx.DiGraph([(a, b) for a, b in arcs])
    tree.add_node(path[0])
    demand(nx.is_arborescence(tree) and not tree.in_degree[path[0]], "an arborescence")
    excess = sum(task.distance(a, b) for a, b in arcs) - task.distance(path[0], path[-1])
    demand(set(path) == set(tree) and _regret(task, path) <= 2 * excess, "doubling")
    return excess


def _fits(trees: list[tuple[int, Any]], arcs: list[list[int]]) -> None:
    spare: Counter[tuple[int, int]] = Counter()
    for a, b, x in [*arcs, *((a, b, -weight) for weight, tree in trees for a, b in tree)]:
        spare[a, b] += x
    demand(not -spare, "the packing")


def _orienteering(task: Task, document: Document, lp: Fraction) -> None:
    trace, point = document["rounding"], document["proof"].get("point")
    v, roots = trace["block"], [task.start] if task.end is None else [task.start, task.end]
    slack = task.limit - (task.problem != "regret") * sum(task.distance(r, v) for r in roots)
    reward, routes = Fraction(-task.rewards[v] * (len(roots) - 1)), []
    for k, leg in enumerate(trace["legs"]):
        demand(sum(tree["weight"] for tree in leg["trees"]) == leg["total"], "the weights")
        excess = count = Fraction(0)
        for tree in leg["trees"]:
            share, path, pieces = (
                Fraction(tree["weight"], leg["total"]),
                tree["path"],
                tree["pieces"],
            )
            demand(share > 0 and (path[0], path[-1]) == (roots[k], v), "a path's ends")
            demand({u for piece in pieces for u in piece} == set(path), "the pieces' cover")
            demand(all(_regret(task, piece) <= slack for piece in pieces), "a piece's regret")
            excess += share * _excess(task, tree["arcs"], path)
            count += share * len(pieces)
            reward += share * task.reward(set(path) - set(roots))
            routes += [[task.start, *p[::-1]] if k else [*p, *roots[1:]] for p in pieces]
        demand(excess <= slack and count <= 3, "the trees' cost, or the pieces' weight")
        if point:
            _fits([(tree["weight"], tree["arcs"]) for tree in leg["trees"]], point["legs"][k])
    demand(reward * _ROUGHLY >= lp, "the trees' reward")
    demand(document["routes"][0] in routes, "the answer is a piece")
    demand(document["value"] == max(map(task.reward, routes)), "the answer is the best piece")


def _spanning(task: Task, document: Document, lp: Fraction) -> None:
    trees, point = document["rounding"]["trees"], document["proof"].get("point")
    total = sum(tree["weight"] for tree in trees)
    excess = sum(tree["weight"] * _excess(task, tree["arcs"], tree["route"]) for tree in trees)
    demand(all(len(set(tree["route"])) == task.n for tree in trees), "spanning trees")
    demand(document["routes"][0] in [tree["route"] for tree in trees], "the answer is a path")
    demand(all(document["value"] <= _regret(task, t["route"]) for t in trees), "the best path")
    demand(excess <= total * (lp if point else ceil(lp)) * _ROUGHLY, "the trees' cost")
    if point:
        demand(total == point["unit"], "the weights")
        _fits([(tree["weight"], tree["arcs"]) for tree in trees], point["arcs"])


def _covering(task: Task, trace: Document, point: Document | None) -> None:
    """Where the chains come from."""
    if trace["kind"] == "r2":
        demand(not point or point["chains"] == trace["chains"], "the point's chains")
        return
    weights, excess = [weight for weight, _ in trace["chains"]], 0
    for (weight, groups), arcs in zip(trace["chains"], trace["trees"], strict=True):
        excess += weight * _excess(task, arcs, [task.start, *(v for g in groups for v in g)])
    demand(excess <= task.limit * sum(weights), "the trees' cost")
    if point:
        flows = [arc for _, arcs in point["preflows"] for arc in arcs]
        _fits(list(zip(weights, trace["trees"], strict=True)), flows)


def _buses(task: Task, document: Document, lp: Fraction) -> None:
    trace, routes = document["rounding"], document["routes"]
    chains, unit, theta = trace["chains"], trace["unit"], Fraction(*trace["theta"])
    _covering(task, trace, document["proof"].get("point"))
    k, times = Fraction(sum(weight for weight, _ in chains), unit), 1 + (trace["kind"] == "r1")
    demand(0 < theta < 1 and k <= lp * _ROUGHLY, "the chains' weight")
    forest: nx.Graph[int] = nx.empty_graph(task.n)
    forest.add_edges_from(trace["forest"])
    cost, budget = sum(task.distance(*edge) for edge in forest.edges), times * task.limit * k
    demand(cost <= 3 * budget / (1 - theta), "the forest's cost")
    for part in nx.connected_components(forest):
        served = [sum(w for w, gs in chains for g in gs if g[0] in part and v in g) for v in part]
        demand(task.start in part or max(served) >= theta * unit, "a witness")
    walks = trace["grafted"]
    regret = sum(_regret(task, walk) for walk in walks)
    demand(len(walks) <= ceil(k / theta) and regret <= budget / theta + 2 * cost, "grafting")
    steps = {step for walk in walks for step in pairwise(walk[1:])}
    demand(all(step in steps for route in routes for step in pairwise(route[1:])), "the pieces")
    for route, after in pairwise(routes):
        forced = _regret(task, [*route, after[1]]) > task.limit
        demand(forced or (route[-1], after[1]) not in steps, "a needless cut")
    k = min(k, Fraction(ceil(lp)))
    most = times * (6 / (1 - theta) + 1 / theta) * k + ceil(k / theta)
    demand(most <= document["factor"] * ceil(lp), "theta")


def overstated(task: Task, document: Document, verdict: Any) -> str | None:
    """Name what an accepting verdict says of the paper's LP or rounding that is not so."""
    proof, trace = document["proof"], document["rounding"]
    kind, factors = _THEOREMS.get(proof["kind"], (None, ()))
    step = task.objective(1)
    try:
        demand(trace is None or trace["kind"] == kind, "the trace's kind")
        demand(verdict.traced <= (trace is not None), "a trace")
        if kind is None:
            demand(verdict.lp_value is None and not verdict.lp_optimal, "an LP")
            return None
        demand(document["factor"] in (None, *factors) or task.n == 1, "the theorem's factor")
        lp, meets = verdict.lp_value / step, False
        if "point" in proof:
            value = point_value(task, proof)
            demand(verdict.lp_point == value * step, "the point's value")
            meets = abs(value - lp) * 10**6 <= abs(lp)
        demand(verdict.lp_optimal == meets, "the gap to the point")
        if meets and (best := lp_optimum(task, proof)) is not None:
            demand(abs(best - lp) <= 1e-5 * max(1, abs(best)), "the LP's optimum")
        if verdict.traced:
            demand(meets or "point" not in proof, "an optimal point")
            {"arborescences": _orienteering, "spanning": _spanning}.get(kind, _buses)(
                task, document, lp
            )
    except FalseLinkError as error:
        return f"chain, at {error}"
    return None
