"""The kinds of distances: for each, how to draw one node, and how to measure between nodes.

A node carries all that its distances depend on. So when Hypothesis deletes one while it shrinks,
the others stay where they were, and a failure that they cause survives. Hypothesis deletes at most
five choices at once. The list takes one, the reward and the traits two, so a node here has two.
"""

from collections.abc import Callable, Sequence
from math import isqrt
from typing import Any, NamedTuple

from hypothesis import strategies as st

from certroute.errors import InputError
from certroute.strategies.sample import CONSTRAINTS

Matrix = list[list[int]]
Point = tuple[int, int]
Row = tuple[int, list[int]]  # a node's key, and its entries for the others' keys


class Kind(NamedTuple):
    """``measure(nodes, size)`` gives the integer matrix; ``size`` is one of ``sizes``."""

    nodes: st.SearchStrategy[Any]
    measure: Callable[[list[Any], int], Matrix]
    sizes: tuple[int, ...] = (1,)
    decimal: bool = False  # the matrix counts in units of 1 / size


def _points(width: int, height: int) -> st.SearchStrategy[Point]:
    return st.tuples(st.integers(0, width), st.integers(0, height))


def _cells(width: int, height: int) -> st.SearchStrategy[Point]:
    """A point in one choice."""
    return st.integers(0, (width + 1) * (height + 1) - 1).map(lambda k: divmod(k, width + 1))


def _digits(low: int, high: int, fewest: int, most: int) -> st.SearchStrategy[list[int]]:
    """A list of numbers in one choice."""
    drawn = st.binary(min_size=fewest, max_size=most)
    return drawn.map(lambda data: [low + byte % (high - low + 1) for byte in data])


def _rows(low: int, high: int, keys: int = 16) -> st.SearchStrategy[Row]:
    return st.tuples(st.integers(0, keys - 1), _digits(low, high, 1, 16))


def _pairwise(distance: Callable[[Any, Any], int]) -> Callable[[list[Any], int], Matrix]:
    def measure(nodes: list[Any], _: int) -> Matrix:
        numbered = list(enumerate(nodes))
        return [[distance(a, b) * (u != v) for v, b in numbered] for u, a in numbered]

    return measure


def _manhattan(a: Point, b: Point) -> int:
    return abs(a[0] - b[0]) + abs(a[1] - b[1])


def _euclidean(a: Point, b: Point) -> int:
    """Rounded up, which keeps the triangle inequality."""
    square = (a[0] - b[0]) ** 2 + (a[1] - b[1]) ** 2
    return isqrt(square - 1) + 1 if square else 0


def _entry(a: Row, b: Row) -> int:
    return a[1][b[0] % len(a[1])]


def _edge(a: Row, b: Row) -> int:
    return min(_entry(a, b), _entry(b, a))


def _along_tree(a: list[int], b: list[int]) -> int:
    """A node is the list of edge lengths from the root; equal prefixes are the same edges."""
    shared = 0
    while shared < min(len(a), len(b)) and a[shared] == b[shared]:
        shared += 1
    return sum(a[shared:]) + sum(b[shared:])


def _graph(nodes: list[Row], size: int) -> Matrix:
    """Shortest paths, where the squared weights make most edges too long to be used."""
    matrix = _pairwise(lambda a, b: _edge(a, b) ** 2)(nodes, size)
    for k, through in enumerate(matrix):
        for row in matrix:
            row[:] = [min(d, row[k] + rest) for d, rest in zip(row, through, strict=True)]
    return matrix


def _two_levels(nodes: list[tuple[Point, Point]], size: int) -> Matrix:
    """A coarse metric times ``size`` plus a fine one: a sum of metrics is a metric."""
    return [[size * _manhattan(a, c) + _euclidean(b, d) for c, d in nodes] for a, b in nodes]


def _perturbed(a: Row, b: Row) -> int:
    """The keys are places on a grid four wide."""
    return max(0, _euclidean(divmod(a[0], 4), divmod(b[0], 4)) + _edge(a, b))


def streets(a: Any, b: Any) -> Any:
    """A grid on a slope, whose streets and avenues are one-way in turn. Takes arrays too.

    A block counts 4, and 1 more uphill. Going against a street or an avenue costs two blocks.
    """
    east, north = b[0] - a[0], b[1] - a[1]
    against = 1 * (east * (a[1] % 2 * 2 - 1) > 0) + 1 * (north * (b[0] % 2 * 2 - 1) > 0)
    return 4 * (abs(east) + abs(north)) + north * (north > 0) + 8 * against


METRICS = {
    "line": Kind(_points(30, 0), _pairwise(_manhattan)),
    "grid": Kind(_points(6, 6), _pairwise(_manhattan)),
    "plane": Kind(_points(100, 100), _pairwise(_euclidean)),
    "tree": Kind(_digits(1, 3, 0, 4), _pairwise(_along_tree)),
    "graph": Kind(_rows(1, 6), _graph),
    "ties": Kind(_rows(1, 2), _pairwise(lambda a, b: max(_entry(a, b), _entry(b, a)))),
    "coincident": Kind(_points(2, 1), _pairwise(_manhattan)),
    "clustered": Kind(st.tuples(_cells(2, 1), _cells(4, 4)), _two_levels, (10, 100, 10**9)),
    # Past the 53 bits of a double, while any route through 16 nodes still fits in 63.
    "huge": Kind(st.tuples(_cells(5, 5), _cells(4, 4)), _two_levels, (10**16,)),
    "tiny": Kind(_points(20, 20), _pairwise(_euclidean), (10, 10**3, 10**9), decimal=True),
}
SYMMETRIC = {
    **METRICS,
    "near-metric": Kind(_rows(-1, 1, keys=40), _pairwise(_perturbed)),
    "non-metric": Kind(_rows(0, 30), _pairwise(_edge)),
}
KINDS = {
    **SYMMETRIC,
    "asymmetric": Kind(_rows(0, 30), _pairwise(_entry)),
    "streets": Kind(_points(6, 6), _pairwise(streets)),
}


def chosen(names: str | Sequence[str], known: Sequence[str], what: str) -> list[str]:
    """Validate one name or several."""
    listed = [names] if isinstance(names, str) else list(names)
    for name in listed or [""]:
        if name not in known:
            raise InputError(f"unknown {what} {name!r}: choose from {', '.join(known)}")
    return list(dict.fromkeys(listed))


def constraints_named(names: str | Sequence[str] | None) -> list[str]:
    """Validate names of constraints. ``none`` admits instances without any, as ``all`` does."""
    known = [*CONSTRAINTS, "none"]
    listed = chosen(names or "none", [*known, "all"], "constraint")
    return [name for name in known if name in listed or "all" in listed]


def usable(names: Sequence[str], problem: str) -> list[str]:
    """Those of the constraints that the problem can have."""
    return [name for name in names if problem in CONSTRAINTS.get(name, ())]


def combination(names: Sequence[str], problem: str, bits: int) -> list[str]:
    """The usable constraints that the bits pick; at least one, unless ``none`` is named."""
    own = usable(names, problem)
    picked = [name for place, name in enumerate(CONSTRAINTS) if name in own and bits >> place & 1]
    return picked if picked or "none" in names else own[bits % max(1, len(own)) :][:1]
