"""Proof kinds ``r1``, ``r2`` and ``r-tsp``: the duals of the paper's routing LPs."""

from fractions import Fraction
from typing import Any

from ..core.document import RejectedError, integer, integers, items, need, shown
from ..core.task import Task
from .metric import broken_triangle
from .preflow import Block, Leg, Matrix, block_bound, duals_of, matrix_of


def _matrix(task: Task, kind: str, problem: str) -> tuple[Matrix, list[int]]:
    """The distances and the stops."""
    need(task.problem == problem, f"proof: the kind {kind} does not apply to {task.problem}")
    return matrix_of(task, "proof"), [v for v in range(task.n) if v != task.start]


def _cuts(task: Task, document: Any) -> tuple[list[tuple[set[int], int, int]], Matrix]:
    """Each cut as (set, node, multiplier), and the multipliers of the sets that each arc enters."""
    cuts, load = [], [[0] * task.n for _ in range(task.n)]
    for cut in items(document, "cuts"):
        members, v, weight = items(cut, "cut", 3)
        inside = set(task.nodes(members, "cut node"))
        need(integer(v, "cut node") in inside, f"cut: the set lacks its node {v}")
        need(task.start not in inside, f"cut: the set holds the root {task.start}")
        cuts.append((inside, v, integer(weight, "cut multiplier", 0)))
        for a in set(range(task.n)) - inside:
            for b in inside:
                load[a][b] += weight
    return cuts, load


def prove_r1(task: Task, proof: Any) -> Fraction:
    """Return the stops' prices over the most that a bus can collect, whichever stop is its last."""
    prices, blocks = duals_of(proof, "prices", "blocks")
    matrix, stops = _matrix(task, "r1", "rvrp")
    prices, most = integers(items(prices, "prices", task.n), "a price", 0), Fraction(0)
    for v, multipliers in zip(stops, items(blocks, "blocks", len(stops)), strict=True):
        block = Block([Leg(task.start, v, stops, prices)], task.direct[v] + task.limit)
        try:
            most = max(most, block_bound(matrix, block, multipliers))
        except RejectedError as error:
            raise RejectedError(f"block of node {task.ids[v]}: {error}") from None
    return sum(prices[v] for v in stops) / most if most else most


def prove_r2(task: Task, proof: Any) -> Fraction:
    """Return the cuts' multipliers over the most that a bus's sentinels and red edges can meet."""
    regret, length, document = duals_of(proof, "regret", "length", "cuts")
    (matrix, stops), direct = _matrix(task, "r2", "rvrp"), task.direct
    fault = broken_triangle(task)
    need(fault is None, f"proof: the kind r2 needs a metric: {fault}")
    integer(regret, "regret multiplier", 0)
    integer(length, "length multiplier", 0)
    cuts, load = _cuts(task, document)
    best = dict.fromkeys(stops, 0)  # over the levels so far, by the sentinel of the last
    for level in sorted({direct[v] for v in stops}):
        behind = [(u, best[u] - regret * direct[u]) for u in stops if direct[u] < level]
        for v in (v for v in stops if direct[v] >= level):
            best[v] = max([best[v], *(s - regret * (matrix[u][v] - direct[v]) for u, s in behind)])
        for inside, _, weight in (cut for cut in cuts if direct[cut[1]] == level):
            best.update({u: best[u] + weight for u in inside})
    most = max(best.values(), default=0) + (regret + Fraction(3, 2) * length) * task.limit
    for a in range(task.n):
        most += sum(max(0, load[a][b] + load[b][a] - length * matrix[a][b]) for b in range(a))
    total = sum(weight for _, _, weight in cuts)
    return max(Fraction(bool(stops)), total / most if total else Fraction(0))


def prove_tsp(task: Task, proof: Any) -> Fraction:
    """Return the dual value of (R-TSP), of (P) or of the form with degree rows."""
    names = "form", "denominator", "balance", "degree", "cuts"
    form, denominator, balance, degree, document = duals_of(proof, *names)
    matrix, stops = _matrix(task, "r-tsp", "tsp-path")
    need(form in ("flow", "preflow", "degree"), f"proof: unknown form {shown(form)}")
    start, end = task.start, task.node(task.end, "end")
    integer(denominator, "denominator", 1)
    least = 0 if form == "preflow" else None
    balance = integers(items(balance, "balance", task.n), "balance multiplier", least)
    degree = integers(items(degree, "degree", task.n * (form == "degree")), "degree multiplier")
    degree = degree or [0] * task.n
    cuts, load = _cuts(task, document)
    total = sum(weight for _, _, weight in cuts) - balance[start]
    total += balance[end] * (form != "preflow")
    total += sum(degree[v] for v in stops) + degree[start] * (start == end and task.n > 1)
    # A route has x <= 1, and so has some optimum of each form but (P), where x <= n will do.
    most = task.n if form == "preflow" and "point" in proof else 1
    for a, row in enumerate(matrix):
        for b in (b for b in range(task.n) if b != a):
            reduced = denominator * row[b] + balance[a] - balance[b] - degree[b] - load[a][b]
            total += most * min(0, reduced)
    return Fraction(total, denominator) - task.direct[end]
