"""Red and blue edges, red intervals and sentinels of a rooted path (Definition 5.2)."""

from collections.abc import Sequence
from itertools import accumulate, pairwise


def red_edges(path: Sequence[int], direct: Sequence[int]) -> list[bool]:
    """Say of each edge of a path whether it is red.

    An edge is red if some stop before it is at least as far from the root as some stop after it.
    The root does not count as a stop, so the first edge is blue even if its length is 0. In a
    metric the red edges cost at most 3/2 of the path's regret (Lemma 5.3).

    Parameters
    ----------
    path
        Nodes, the root first.
    direct
        Each node's distance from the root.
    """
    depths = [direct[v] for v in path[1:]]
    farthest = accumulate(depths, max)
    nearest = list(accumulate(reversed(depths), min))[::-1]
    later = [before >= after for before, after in zip(farthest, nearest[1:], strict=False)]
    return [False, *later] if depths else []


def red_intervals(path: Sequence[int], direct: Sequence[int]) -> list[list[int]]:
    """Cut a path's stops at its blue edges.

    Every stop of an interval is nearer to the root than every stop of the next (Lemma 5.4).
    """
    cuts = [i for i, red in enumerate(red_edges(path, direct), 1) if not red]
    return [list(path[first:last]) for first, last in pairwise([*cuts, len(path)])]


def sentinels(path: Sequence[int], direct: Sequence[int]) -> list[int]:
    """List the first stop of each red interval. Their distances from the root increase."""
    return [interval[0] for interval in red_intervals(path, direct)]
