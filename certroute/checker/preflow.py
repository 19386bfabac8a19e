"""The bound that multipliers give on one block of the paper's preflow LPs.

A block holds one or two legs. In a route each leg is a simple path: x_ab is 1 if it goes from a
straight to b, and z_u is 1 if it visits u.
"""

from collections import defaultdict
from fractions import Fraction
from typing import Any, NamedTuple

from .document import fields, integer, integers, items, need
from .task import Task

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


def _leg_bound(matrix: Matrix, leg: Leg, rows: Any, denominator: int, price: int) -> int:
    """The right sides of a leg's rows, plus the most that its variables can add."""
    n = len(matrix)
    balance, climb, cuts = fields(rows, "leg", "balance", "climb", "cuts")
    balance = integers(items(balance, "balance", n), "balance multiplier", 0)
    climb = integers(items(climb, "climb", n), "climb height")
    visits = [denominator * gain for gain in leg.gains]
    sets: dict[frozenset[int], int] = defaultdict(int)
    for cut in items(cuts, "cuts"):
        members, u, weight = items(cut, "cut", 3)
        inside = frozenset(integers(members, "cut node", 0, n - 1))
        need(integer(u, "cut node") in inside, f"cut: the set lacks its node {u}")
        need(leg.root not in inside, f"cut: the set holds the root {leg.root}")
        sets[inside] += integer(weight, "cut multiplier", 0)
        visits[u] -= weight
    total = balance[leg.root] + climb[leg.root] - climb[leg.via]
    total += sum(visits[u] if u == leg.via else max(0, visits[u]) for u in leg.nodes)
    for b in leg.nodes:
        around = [(inside, weight) for inside, weight in sets.items() if b in inside]
        most = balance[b] + sum(weight for _, weight in around)
        for a in (leg.root, *leg.nodes):
            gain = most - balance[a] - price * matrix[a][b]
            gain += climb[b] - climb[a] if climb[b] > climb[a] else 0
            if gain > 0 and a != b and not (leg.closed and a == leg.via):
                total += max(0, gain - sum(weight for inside, weight in around if a in inside))
    return total


def block_bound(matrix: Matrix, block: Block, multipliers: Any) -> Fraction:
    """Return a limit on the gains of any paths that the block allows; below 0, there are none."""
    denominator, price, legs = fields(multipliers, "block", "denominator", "length", "legs")
    integer(denominator, "denominator", 1)
    total = integer(price, "length multiplier", 0) * block.cap
    for leg, rows in zip(block.legs, items(legs, "legs", len(block.legs)), strict=True):
        total += _leg_bound(matrix, leg, rows, denominator, price)
    return Fraction(total, denominator)
