"""The oracle's view of a proof's point: every cut is listed, where the checker uses flows."""

import json
from collections.abc import Iterator
from fractions import Fraction
from functools import lru_cache
from itertools import combinations

from certroute.checker import Task
from certroute.model.instance import Instance
from certroute.strategies.forge.target import Document

Arcs = list[list[int]]


class FalseLinkError(Exception):
    """A row of the LP or a link of the chain does not hold. The message names it."""


def demand(condition: bool, what: str) -> None:
    if not condition:
        raise FalseLinkError(what)


def _sets(task: Task, root: int, u: int) -> Iterator[set[int]]:
    others = [v for v in range(task.n) if v not in (root, u)]
    return ({u, *rest} for k in range(len(others) + 1) for rest in combinations(others, k))


def _into(arcs: Arcs, inside: set[int]) -> int:
    return sum(x for a, b, x in arcs if b in inside and a not in inside)


def _out(arcs: Arcs, u: int) -> int:
    return sum(x for a, _, x in arcs if a == u)


def _cost(task: Task, arcs: Arcs) -> int:
    demand(all(x >= 0 for _, _, x in arcs), "signs")
    return sum(x * task.distance(a, b) for a, b, x in arcs)


def _visits(task: Task, arcs: Arcs, root: int) -> dict[int, int]:
    """The largest z that the cuts allow under a preflow."""
    nodes = [u for u in range(task.n) if u != root]
    demand(all(_into(arcs, {u}) >= _out(arcs, u) for u in nodes), "preflow rows")
    return {u: min(_into(arcs, inside) for inside in _sets(task, root, u)) for u in nodes}


def _blocks(task: Task, proof: Document) -> Fraction:
    v, unit, legs = (proof["point"][key] for key in ("block", "unit", "legs"))
    roots = [task.start] if task.end is None else [task.start, task.end]
    far = [sum(task.distance(r, u) for r in roots) for u in range(task.n)]
    allowed = {u for u in range(task.n) if task.problem == "regret" or far[u] <= far[v]} - {*roots}
    cap = task.limit + far[v] * (task.problem == "regret")
    demand(sum(_cost(task, arcs) for arcs in legs) <= cap * unit, "cost row")
    total = -task.rewards[v] * unit * (len(roots) - 1)
    for root, arcs in zip(roots, legs, strict=True):
        z = _visits(task, arcs, root)
        demand(all(b in allowed for _, b, _ in arcs), "excluded nodes")
        demand(z[v] == _out(arcs, root) == unit, "value rows")
        demand(task.end is None or not _out(arcs, v), "flow rows")
        total += sum(task.rewards[u] * z[u] for u in allowed)
    return Fraction(total, unit)


def _r1(task: Task, proof: Document) -> Fraction:
    point, total = proof["point"], 0
    cover = dict.fromkeys(set(range(task.n)) - {task.start}, 0)
    for v, arcs in point["preflows"]:
        z = _visits(task, arcs, task.start)
        demand(z[v] == _out(arcs, task.start), "value rows")
        demand(_cost(task, arcs) <= (task.direct[v] + task.limit) * z[v], "cost rows")
        cover, total = {u: cover[u] + z[u] for u in cover}, total + z[v]
    demand(all(z >= point["unit"] for z in cover.values()), "covering rows")
    return Fraction(total, point["unit"])


def _r2(task: Task, proof: Document) -> Fraction:
    unit, chains, edges = (proof["point"][key] for key in ("unit", "chains", "edges"))
    total, regret = sum(weight for weight, _ in chains), 0
    for weight, groups in chains:
        path = [task.start, *(group[0] for group in groups)]
        regret += weight * (task.length(path) - task.direct[path[-1]])
        for near, far in combinations(groups, 2):
            demand(all(task.direct[u] < task.direct[v] for u in near for v in far), "intervals")
    demand(regret <= task.limit * total, "regret row")
    demand(2 * _cost(task, edges) <= 3 * task.limit * total, "length row")
    both = [*edges, *([b, a, z] for a, b, z in edges)]
    for v in set(range(task.n)) - {task.start}:
        shares = [(group[0], w) for w, groups in chains for group in groups if v in group]
        demand(sum(w for _, w in shares) >= unit, "covering rows")
        for inside in _sets(task, task.start, v):
            demand(_into(both, inside) + sum(w for u, w in shares if u in inside) >= unit, "cuts")
    return Fraction(total, unit)


def _tsp(task: Task, proof: Document) -> Fraction:
    unit, arcs, start = proof["point"]["unit"], proof["point"]["arcs"], task.start
    demand(all(z >= unit for z in _visits(task, arcs, start).values()), "cuts")
    for v in range(task.n if proof["form"] != "preflow" else 0):
        into = _into(arcs, {v})
        demand(into - _out(arcs, v) == unit * ((v == task.end) - (v == start)), "balance rows")
        due = v != start or (start == task.end and task.n > 1)
        demand(proof["form"] == "flow" or into == unit * due, "degree rows")
    return Fraction(_cost(task, arcs), unit) - task.direct[task.node(task.end, "end")]


def point_value(task: Task, proof: Document) -> Fraction:
    """The objective of a proof's point, in steps. Raises ``FalseLinkError`` if it is infeasible."""
    return {"blocks": _blocks, "r1": _r1, "r2": _r2, "r-tsp": _tsp}[proof["kind"]](task, proof)


def lp_optimum(task: Task, proof: Document) -> float | None:
    """The optimum of the compact form of the proof's LP; None where floats could not find it."""
    rows = [task.row(u) for u in range(task.n)]
    if task.n == 1 or max(task.limit, *task.rewards, *map(max, rows)) > 1000:
        return None
    return _compact(json.dumps(task.document), proof["kind"], proof.get("form"))


@lru_cache(maxsize=4096)
def _compact(instance: str, kind: str, form: str) -> float:
    from certroute.solvers.paper.constructions import relax
    from certroute.solvers.paper.lp import compact_routing

    task = Task(json.loads(instance))
    if kind == "blocks":
        return relax(Instance.from_task(task), form="flows").lp_value * task.reward_scale
    rest = (task.end, form) if kind == "r-tsp" else (task.limit,)
    solve = getattr(compact_routing, "tsp_path_value" if kind == "r-tsp" else f"{kind}_value")
    return float(solve([task.row(u) for u in range(task.n)], task.start, *rest))
