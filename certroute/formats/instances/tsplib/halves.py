"""EUC_2D distances that lie exactly halfway between two integers.

TSPLIB defines the rule by code in doubles. With decimal coordinates, that code finds some exact
halves a little short and rounds them down, and published routes and optima depend on which.
"""

from collections.abc import Iterator, Sequence
from fractions import Fraction
from math import sqrt

from certroute.model.distances import Distances, Matrix, Point

MAX_NODES = 2_500


def as_published(exact: Distances, points: Sequence[Point]) -> Distances:
    """``exact``, or a matrix if TSPLIB's code rounds one of its halves down."""
    fits_doubles = all(float(value) == value for point in points for value in point)
    short = [] if fits_doubles or exact.n > MAX_NODES else list(_rounded_down(points))
    if not short:
        return exact
    rows = [list(row) for row in exact.rows()]
    for u, v, distance in short:
        rows[u][v] = rows[v][u] = distance
    return Matrix(rows, 1)


def _rounded_down(points: Sequence[Point]) -> Iterator[tuple[int, int, int]]:
    doubles = [(float(x), float(y)) for x, y in points]
    for u, (a, b) in enumerate(doubles):
        row = [sqrt((x - a) * (x - a) + (y - b) * (y - b)) + 0.5 for x, y in doubles[:u]]
        for v in (v for v, shifted in enumerate(row) if shifted % 1 > 0.9999):
            dx, dy = (p - q for p, q in zip(points[u], points[v], strict=True))
            if dx * dx + dy * dy == (int(row[v]) + Fraction(1, 2)) ** 2:
                yield u, v, int(row[v])
