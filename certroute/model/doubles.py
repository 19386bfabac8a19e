"""TSPLIB's distances, which are defined by C code in doubles (Reinelt, TSPLIB 95, section 2).

With decimal coordinates that code can land on the other side of a rounding boundary than exact
arithmetic does, and published routes and optima depend on which.
"""

import math
from collections.abc import Callable, Iterator, Sequence
from functools import reduce
from itertools import repeat
from operator import add
from typing import Any

from certroute.checker.core.task import RULES

# name: how it measures, and how it rounds. CEIL_3D and the FLOOR rules are LKH's.
TSPLIB_RULES = {
    "EUC_2D": ("straight", "nearest"),
    "CEIL_2D": ("straight", "up"),
    "ATT": ("att", "up"),
    "MAN_2D": ("sum", "nearest"),
    "MAX_2D": ("max", "nearest"),
    "FLOOR_2D": ("straight", "down"),
    "EUC_3D": ("straight", "nearest"),
    "CEIL_3D": ("straight", "up"),
    "MAN_3D": ("sum", "nearest"),
    "MAX_3D": ("max", "nearest"),
    "FLOOR_3D": ("straight", "down"),
}
_FEW = 1_200  # So many points are searched sooner than NumPy is imported.
_WORD = 2**31  # TSPLIB's code holds no longer distance.

Points = Sequence[Sequence[int]]  # in steps of 1 / unit


def _unrounded(
    rule: str, offsets: Sequence[Any], sqrt: Callable[..., Any], larger: Callable[..., Any]
) -> Any:
    """What the code then rounds up or down, by its own operations; on floats or on arrays."""
    shape, rounding = TSPLIB_RULES[rule]
    # Not sum(), which makes up for rounding errors from Python 3.12 on.
    if shape in ("sum", "max"):
        value = reduce(add if shape == "sum" else larger, map(abs, offsets))
    else:
        squares = reduce(add, (d * d for d in offsets))
        value = sqrt(squares / 10.0 if shape == "att" else squares)
    return value + 0.5 if rounding == "nearest" else value


def _distance(rule: str, p: Sequence[float], q: Sequence[float]) -> int:
    value = float(_unrounded(rule, [a - b for a, b in zip(p, q, strict=True)], math.sqrt, max))
    return math.ceil(value) if TSPLIB_RULES[rule][1] == "up" else int(value)


def _doubles(points: Points, unit: int) -> list[tuple[float, ...]]:
    return [tuple(value / unit for value in point) for point in points]


def _span(points: Points) -> int:
    return int(max(max(axis) - min(axis) for axis in zip(*points, strict=True)))


def _unrounded_rows(rule: str, doubles: list[tuple[float, ...]], *, whole: bool) -> Iterator[Any]:
    """From each point to all, or else to those before it."""
    import numpy as np

    axes = np.array(doubles).T.copy()
    for u in range(len(doubles)):
        offsets = [(axis if whole else axis[:u]) - axis[u] for axis in axes]
        yield _unrounded(rule, offsets, np.sqrt, np.maximum)


def matrix(rule: str, points: Points, unit: int) -> list[list[int]]:
    """All distances, as the code gives them."""
    doubles, longest = _doubles(points, unit), 3 * (_span(points) // unit + 2)
    if len(points) <= 100 or longest >= 2**62:
        return [[_distance(rule, p, q) for q in doubles] for p in doubles]
    import numpy as np

    rounded = np.ceil if TSPLIB_RULES[rule][1] == "up" else np.floor
    rows = (rounded(row).astype(np.int64) for row in _unrounded_rows(rule, doubles, whole=True))
    if 8 * longest > len(points) ** 2 or max(map(abs, doubles[0])) > 2**50:
        return [row.tolist() for row in rows]
    shared = np.arange(longest + 1).astype(object)  # so that equal distances are one object
    return [shared[row].tolist() for row in rows]


def departures(rule: str, points: Points, unit: int) -> Iterator[tuple[int, int]]:
    """The pairs of points that the code puts at another distance than the checker's rule does."""
    span, size = _span(points), max(abs(value) for point in points for value in point)
    if span >= _WORD * unit or size >= 2**53 * unit:
        return
    if unit.bit_count() == 1 and unit < 2**22 and span < 2**22 and size < 2**53:
        return  # The sums are exact, and no root is near enough to a boundary to be rounded to it.
    doubles, exactly = _doubles(points, unit), RULES[rule][1]
    # Some hundred times the error that reading and the few operations can make together.
    margin = (size / unit + 1) * 2**-42
    for u, v in _near_boundaries(rule, doubles, margin):
        (a, b), (x, y) = points[u], points[v]
        if _distance(rule, doubles[u], doubles[v]) != exactly(x - a, y - b, unit):
            yield u, v


def _near_boundaries(
    rule: str, doubles: list[tuple[float, ...]], margin: float
) -> Iterator[tuple[int, int]]:
    shape, rounding = TSPLIB_RULES[rule]
    if len(doubles) > _FEW or shape != "straight":
        import numpy as np

        for u, row in enumerate(_unrounded_rows(rule, doubles, whole=False)):
            yield from zip(repeat(u), np.flatnonzero(abs(row - np.rint(row)) <= margin).tolist())
        return
    shift, width = margin + 0.5 * (rounding == "nearest"), 2 * margin
    for u, p in enumerate(doubles):
        lengths = enumerate(map(math.dist, repeat(p, u), doubles))
        yield from [(u, v) for v, length in lengths if (length + shift) % 1 <= width]
