"""The compact form of the orienteering LPs: a flow to each node in place of the cuts."""

from typing import Any

import numpy as np
from scipy import sparse
from scipy.optimize import linprog

from certroute.checker.paper.preflow import Block, Leg
from certroute.errors import InputError
from certroute.solvers.paper.graphs.shortest import Exact
from certroute.solvers.paper.lp.orienteering import Outcome, first_outcome
from certroute.solvers.paper.lp.scaling import arc_mask


def _leg_rows(n: int, leg: Leg) -> sparse.csr_array:
    """The rows of a leg, the root's balance first. The columns are x, z, then each node's flow."""
    tails, heads = np.nonzero(arc_mask(n, leg))
    nodes, size = np.array([leg.root, *leg.nodes])[:, None], len(leg.nodes)
    leaving = sparse.csr_array((tails == nodes).astype(float) - (heads == nodes))
    each, arcs = sparse.eye_array(size), sparse.eye_array(len(tails))
    own = np.arange(size)
    demands = sparse.csr_array((np.ones(size), (own * (size + 1), own)), (size * size, size))
    below_via = sparse.csr_array(np.eye(size) - np.equal(nodes[1:].T, leg.via))
    flows = sparse.eye_array(size * len(tails))
    rows: list[list[Any]] = [
        [leaving, None, None],  # x is a preflow, with at most 1 out of the root
        [None, demands, sparse.kron(each, leaving[1:])],  # the flow to u leaves z(u) there
        [-sparse.vstack([arcs] * size), None, flows],  # each flow fits in x
        [None, below_via, None],  # z(u) <= z(v), which only the weak form does not imply
    ]
    return sparse.csr_array(sparse.block_array(rows))


def solve_compact(matrix: Exact, block: Block, *, weak: bool = False) -> Outcome:
    """Solve a block in one LP, with all its arcs and a flow for each node.

    ``weak`` lets z at the block's node be less than what leaves the root, as in the remark after
    Theorem 3.1 of Friggstad and Swamy. The outcome's supports are scaled so that this z is 1.
    """
    outcome, n = first_outcome(matrix, block), len(matrix)
    row = outcome.row
    if row.slack < 0:
        return outcome
    parts = [_leg_rows(n, leg) for leg in block.legs]
    firsts = np.cumsum([(0, 0), *(part.shape for part in parts)], axis=0)
    rhs = np.zeros(firsts[-1, 0] + 1)
    gains, length, least = np.zeros((3, firsts[-1, 1]))
    for k, leg in enumerate(block.legs):
        costs, x = row.costs(matrix, k)[arc_mask(n, leg)], firsts[k, 1]
        z = x + len(costs)
        via = z + leg.nodes.index(leg.via)
        gains[z : z + len(leg.nodes)] = [float(leg.gains[u]) for u in leg.nodes]
        length[x:z], least[via], rhs[firsts[k, 0]] = costs, not weak, 1
    length[via] = -row.rhs / row.unit
    rows = sparse.vstack([sparse.block_diag(parts), sparse.csr_array(length[None])], "csc")
    bounds = np.column_stack([least, np.full(len(least), np.inf)])
    top = max(1.0, float(gains.max()))
    result = linprog(-gains / top, rows, rhs, bounds=bounds)  # type: ignore[call-overload]
    if result.status != 0 or result.x is None:
        raise InputError(f"the compact LP was not solved: {result.message}")
    outcome.reward, share = float(gains @ result.x), float(result.x[via])
    for k, leg in enumerate(block.legs if share > 1e-9 else ()):
        tails, heads = np.nonzero(arc_mask(n, leg))
        arcs = zip(tails.tolist(), heads.tolist(), result.x[firsts[k, 1] :].tolist(), strict=False)
        outcome.supports.append({(a, b): x / share for a, b, x in arcs if x > 0})
    return outcome
