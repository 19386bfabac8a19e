"""(R-TSP), the weaker (P) and the form with degree rows (Section 6)."""

from collections import Counter
from typing import Any, Literal, NamedTuple

import networkx as nx
import numpy as np
from scipy import sparse

from certroute.checker.paper.flows import Arc
from certroute.solvers.engine.control import Control, Progress
from certroute.solvers.paper.lp.cuts import violated_cuts
from certroute.solvers.paper.lp.growing import GRID, Columns, Cut, Program, in_units, on_grid
from certroute.solvers.paper.rounding.paths import Matrix, tree_path
from certroute.solvers.paper.rounding.recover import exact_spanning, rationals

Form = Literal["flow", "preflow", "degree"]

_CLEAR = 10**6  # up to this unit, floats tell a simple fraction of a step from its neighbours


class Solution(NamedTuple):
    value: float
    arcs: Counter[Arc]
    unit: int  # the amount that stands for 1
    proof: dict[str, Any]


def solve(
    matrix: Matrix,
    start: int,
    end: int,
    control: Control,
    form: Form = "flow",
    solver: str = "linprog",
) -> Solution:
    """Solve an LP of the minimum-regret TSP path, for symmetric distances.

    Parameters
    ----------
    form
        ``"flow"`` is (R-TSP), ``"preflow"`` is (P), and ``"degree"`` is (R-TSP) with one unit
        into each node (Friggstad and Swamy, Theorem 6.1).

    Returns
    -------
    Solution
        The optimum, which is at most the least regret; a preflow in integers that attains
        it, of full connectivity to every node; and the dual as a proof of the kind ``r-tsp``.
    """
    n, exact = len(matrix), np.array(matrix, dtype=object)
    proof: dict[str, Any] = {"kind": "r-tsp", "form": form, "denominator": GRID}
    if n == 1:
        proof |= {"balance": [0], "degree": [0] * (form == "degree"), "cuts": []}
        return Solution(0.0, Counter(), 1, proof)
    route, depths, spanning = _survey(matrix, start, end)
    # A flow's cost changes by a constant when the depths are taken off. What is left of the
    # optimum lies between one and two of these units, however small it is beside the distances.
    heights = depths * (form != "preflow")
    unit = max(1, spanning - heights[end])
    costs = in_units(heights[:, None] + exact - heights, unit)
    chosen = np.argsort(np.argsort(exact, axis=1, kind="stable"), axis=1) <= 5
    chosen[route[:-1], route[1:]] = True
    a, b = np.nonzero(~np.eye(n, dtype=bool))
    into, out = (sparse.eye_array(n, format="csc")[:, ends] for ends in (b, a))
    rows = sparse.vstack([into - out, into][: 1 + (form == "degree")], format="csc")
    columns = Columns(costs[a, b], rows, a, b)
    first = np.flatnonzero(chosen[a, b])
    program = Program(n, columns, *_sides(n, start, end, form), first, control, solver)
    program.add_cuts(Cut(frozenset([v]), v, 1) for v in range(n) if v != start)
    _optimise(program, n, start, control)
    proof |= _multipliers(program, unit, heights, form)
    value = program.objective * unit + (heights[end] - matrix[start][end])
    return Solution(value, *exact_spanning(program.support(), route, form != "preflow"), proof)


def _multipliers(program: Program, unit: int, heights: Any, form: Form) -> dict[str, Any]:
    """The duals in integers: exact where they show a rational vertex, else on a fine grid."""
    n, floats = len(heights), [*program.duals.tolist(), *program.cut_duals.tolist()]
    found = rationals([dual * unit for dual in floats]) if unit <= _CLEAR else None
    duals, denominator = found or ([on_grid(dual) * unit for dual in floats], GRID)
    balance = [dual + denominator * height for dual, height in zip(duals, heights, strict=False)]
    cuts = zip(program.cuts, duals[len(program.duals) :], strict=True)
    return {
        "denominator": denominator,
        "balance": [max(0, dual) for dual in balance] if form == "preflow" else balance,
        "degree": duals[n : len(program.duals)],
        "cuts": [[sorted(cut.inside), cut.node, dual] for cut, dual in cuts if dual > 0],
    }


def _survey(matrix: Matrix, start: int, end: int) -> tuple[list[int], Any, int]:
    """Some route, the length of a shortest way to each node, and a least spanning tree's cost."""
    graph: nx.Graph[int] = nx.Graph()
    graph.add_weighted_edges_from(
        (u, v, row[v]) for u, row in enumerate(matrix) for v in range(u + 1, len(matrix))
    )
    ways = nx.single_source_dijkstra_path_length(graph, start)
    tree = nx.minimum_spanning_tree(graph)
    parents = {child: parent for parent, child in nx.bfs_edges(tree, start)}
    route = tree_path(parents, start, end) + [end] * (start == end)
    depths = np.array([ways[v] for v in range(len(matrix))], dtype=object)
    return route, depths, sum(matrix[u][v] for u, v in parents.items())


def _sides(n: int, start: int, end: int, form: Form) -> tuple[list[float], list[float]]:
    if form == "preflow":
        return [-np.inf if v == start else 0.0 for v in range(n)], [np.inf] * n
    sides = [float(v == end) - float(v == start) for v in range(n)]
    if form == "degree":
        sides += [float(v != start or start == end) for v in range(n)]
    return sides, sides


def _optimise(program: Program, n: int, start: int, control: Control) -> None:
    demands = dict.fromkeys(range(n), 1.0)
    while True:
        control.report(Progress("solving the TSP path LP"))
        program.solve()
        found = dict(violated_cuts(program.support(), start, demands))
        cuts = [Cut(inside, min(inside), 1) for inside in found]
        if not program.add_cuts(cuts) and not program.price(2 * n):
            return
