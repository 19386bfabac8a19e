"""The paper's lemmas for every metric of a given size, with the distances as symbols.

Node 0 is the root. A path or tree sees only the metric on its own nodes, and nodes can be
renamed, so it is enough to take the path 0, 1, 2, ... and the trees numbered in preorder.
Distinct nodes may be at distance 0.
"""

from collections.abc import Callable, Iterable, Iterator
from fractions import Fraction
from itertools import combinations, pairwise, product
from typing import NamedTuple

import z3

from .smt import Solver, Term, exact, number, total


class Metric:
    """Symbolic distances, and the facts that make them a metric."""

    def __init__(self, n: int) -> None:
        self.n, nodes = n, range(n)
        self.c = [
            [z3.Real(f"c {min(u, v)} {max(u, v)}") if u != v else exact(0) for v in nodes]
            for u in nodes
        ]
        c, self.direct = self.c, self.c[0]
        self.facts = [
            c[u][v] <= c[u][w] + c[w][v] for u, v in combinations(nodes, 2) for w in nodes
        ] + [c[u][v] >= 0 for u, v in combinations(nodes, 2)]

    def cost(self, edges: Iterable[tuple[int, int]]) -> Term:
        return total(self.c[u][v] for u, v in edges)

    def regret(self, path: Iterable[int]) -> Term:
        """The length of a path from the root, less the direct distance to its last node."""
        nodes = list(path)
        return self.cost(pairwise(nodes)) - self.direct[nodes[-1]]

    def regret_distance(self, u: int, v: int) -> Term:
        return self.direct[u] + self.c[u][v] - self.direct[v]


class Statement(NamedTuple):
    text: str
    claims: Callable[[Metric], Iterable[Term]]


class Lemma(NamedTuple):
    """A statement, and a false one so like it that a vacuous encoding would prove both."""

    name: str
    true: Statement
    twin: Statement


def counterexample(statement: Statement, n: int, seconds: float) -> list[list[Fraction]] | None:
    """Return a metric on n nodes that refutes the statement, or None if Z3 proves it for all."""
    metric = Metric(n)
    solver = Solver(metric.facts, seconds)
    for claim in statement.claims(metric):
        if (model := solver.model(z3.Not(claim))) is not None:
            return [[number(model, distance) for distance in row] for row in metric.c]
    return None


def _asymmetric_metric(metric: Metric) -> Iterator[Term]:
    nodes = range(metric.n)
    d = [[metric.regret_distance(u, v) for v in nodes] for u in nodes]
    yield z3.And([d[u][u] == 0 for u in nodes])
    yield z3.And([d[u][v] >= 0 for u, v in product(nodes, repeat=2)])
    yield z3.And([d[u][v] <= d[u][w] + d[w][v] for u, v, w in product(nodes, repeat=3)])
    yield total(d[u][v] for u, v in pairwise(nodes)) == metric.regret(nodes)


def _symmetric(metric: Metric) -> Iterator[Term]:
    for u, v in combinations(range(metric.n), 2):
        yield metric.regret_distance(u, v) == metric.regret_distance(v, u)


def _red_edges(metric: Metric, factor: Fraction) -> Iterator[Term]:
    """An edge is red if some node before it is as far from the root as some node after it."""
    nodes, direct = range(metric.n), metric.direct
    red = total(
        z3.If(z3.Or([direct[x] >= direct[y] for x in nodes[:v] for y in nodes[v:]]), cost, 0)
        for v in nodes[1:]
        for cost in [metric.c[v - 1][v]]
    )
    yield red <= exact(factor) * metric.regret(nodes)


def ordered_trees(n: int) -> Iterator[tuple[list[tuple[int, int]], list[int]]]:
    """Yield each tree on n nodes in preorder: its edges, and its last branch from the root."""
    if n == 1:
        yield [], [0]
        return
    for edges, branch in ordered_trees(n - 1):
        for depth, parent in enumerate(branch):
            yield [*edges, (parent, n - 1)], [*branch[: depth + 1], n - 1]


def _doubling(metric: Metric, factor: Fraction) -> Iterator[Term]:
    """Walk round the tree, taking the way to v last, and keep v for the end."""
    for edges, branch in ordered_trees(metric.n):
        cost = metric.cost(edges)
        for v in branch:
            path = [0, *(u for u in range(1, metric.n) if u != v), v]
            yield metric.regret(path) <= exact(factor) * (cost - metric.direct[v])


def _splitting(metric: Metric, factor: Fraction) -> Iterator[Term]:
    """Begin a new piece, straight from the root, at each stop that would pass the limit."""
    limit, ride, breaks, within = z3.Real("R"), exact(0), [], []
    for u, v in pairwise(range(metric.n)):
        breaks.append(ride + metric.c[u][v] - metric.direct[v] > limit)
        ride = z3.If(breaks[-1], metric.direct[v], ride + metric.c[u][v])
        within.append(ride - metric.direct[v] <= limit)
    yield z3.Implies(limit >= 0, z3.And(within))
    # Strictness covers R = 0: a path without regret stays whole.
    spent = exact(factor) * total(z3.If(new, limit, 0) for new in breaks)
    yield z3.Implies(z3.And(limit >= 0, z3.Or(breaks)), spent < metric.regret(range(metric.n)))


def _sharp(
    name: str, text: str, claims: Callable[[Metric, Fraction], Iterable[Term]], *factors: str
) -> Lemma:
    """A lemma whose twin differs in its constant alone, which shows the constant to be tight."""

    def statement(factor: str) -> Statement:
        return Statement(text.format(factor), lambda metric: claims(metric, Fraction(factor)))

    return Lemma(name, *map(statement, factors))


LEMMAS = (
    Lemma(
        "regret metric",
        Statement("regret is an asymmetric metric", _asymmetric_metric),
        Statement("regret is symmetric", _symmetric),
    ),
    _sharp("red edges", "red edges cost at most {} x regret", _red_edges, "1.5", "1.49"),
    _sharp("doubling", "a tree's path has regret at most {} x excess", _doubling, "2", "1.99"),
    _sharp(
        "path splitting", "each extra piece uses over {} x R of regret", _splitting, "1", "1.01"
    ),
)
