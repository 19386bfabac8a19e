"""The bound that multipliers give on one block of the paper's preflow LPs.

A block holds one or two legs. In a route each leg is a simple path: x_ab is 1 if it goes from a
straight to b, and z_u is 1 if it visits u.
"""

from fractions import Fraction
from typing import Any, NamedTuple

from ..core.document import fields, integer, integers, items, need
from ..core.task import Task

MAX_NODES = 400
Matrix = list[list[int]]


class Leg(NamedTuple):
    """The paths from ``root`` over ``nodes`` that visit ``via``, and end there if ``closed``."""

    root: int
    via: int
    nodes: list[int]  # with via, without the root
    gains: list[int]  # by node number
    closed: bool = False


class Block(NamedTuple):
    """Legs whose lengths sum to at most ``cap``."""

    legs: list[Leg]
    cap: int


def matrix_of(task: Task, what: str) -> Matrix:
    """All distances of a task that the paper's LPs apply to."""
    need(task.n <= MAX_NODES, f"{what}: {task.n} nodes are more than {MAX_NODES}")
    need(task.symmetric, f"{what}: the distances are not symmetric")
    return [task.row(u) for u in range(task.n)]


def duals_of(proof: Any, *names: str) -> list[Any]:
    """The named members of a proof. It also has a ``kind``, and may have a ``point``."""
    return fields(proof, "proof", *names, "kind", *["point"] * ("point" in proof))[: len(names)]


def _leg_bound(matrix: Matrix, leg: Leg, rows: Any, denominator: int, price: int) -> int:
    """The right sides of a leg's rows, plus the most that its variables can add."""
    n = len(matrix)
    balance, climb, cuts = fields(rows, "leg", "balance", "climb", "cuts")
    balance = integers(items(balance, "balance", n), "balance multiplier", 0)
    climb = integers(items(climb, "climb", n), "climb height")
    visits = [denominator * gain for gain in leg.gains]
    weights: list[int] = []
    around: list[set[int]] = [set() for _ in range(n)]  # the cuts whose set holds the node
    for k, cut in enumerate(items(cuts, "cuts")):
        members, u, weight = items(cut, "cut", 3)
        for node in integers(members, "cut node", 0, n - 1):
            around[node].add(k)
        need(k in around[integer(u, "cut node", 0, n - 1)], f"cut: the set lacks its node {u}")
        need(k not in around[leg.root], f"cut: the set holds the root {leg.root}")
        weights.append(integer(weight, "cut multiplier", 0))
        visits[u] -= weight
    total = balance[leg.root] + climb[leg.root] - climb[leg.via]
    total += sum(visits[u] if u == leg.via else max(0, visits[u]) for u in leg.nodes)
    tails = [a for a in (leg.root, *leg.nodes) if not (leg.closed and a == leg.via)]
    for b in leg.nodes:
        most, top = balance[b] + sum(map(weights.__getitem__, around[b])), climb[b]
        for a in tails:
            gain = most - balance[a] - price * matrix[a][b]
            if top > climb[a]:
                gain += top - climb[a]
            if gain > 0 and a != b:  # so far, as if the arc entered every set that holds b
                total += max(0, gain - sum(map(weights.__getitem__, around[a] & around[b])))
    return total


def block_bound(matrix: Matrix, block: Block, multipliers: Any) -> Fraction:
    """Return a limit on the gains of any paths that the block allows; below 0, there are none."""
    denominator, price, legs = fields(multipliers, "block", "denominator", "length", "legs")
    integer(denominator, "denominator", 1)
    total = integer(price, "length multiplier", 0) * block.cap
    for leg, rows in zip(block.legs, items(legs, "legs", len(block.legs)), strict=True):
        total += _leg_bound(matrix, leg, rows, denominator, price)
    return Fraction(total, denominator)
