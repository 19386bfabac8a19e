"""From a tree to a path, and from a path to pieces of bounded regret."""

from collections import defaultdict
from collections.abc import Sequence

Matrix = Sequence[Sequence[int]]


def tree_path(parents: dict[int, int], root: int, last: int) -> list[int]:
    """Double the edges off the tree's way from ``root`` to ``last``, and shortcut the walk.

    The result visits each node of the tree once and ends at ``last`` (unless that is the root).
    In a metric its regret is at most twice the tree's cost less twice the distance to ``last``
    (Friggstad and Swamy, proof of Theorem 3.1).
    """
    spine, node = {last}, last
    while node != root:
        node = parents[node]
        spine.add(node)
    children = defaultdict(list)
    for child in sorted(parents, key=lambda u: (u not in spine, -u)):
        children[parents[child]].append(child)
    order, stack = [], [root]
    while stack:
        order.append(stack.pop())
        stack += children[order[-1]]
    return order if last == root else [*(u for u in order if u != last), last]


def path_regret(matrix: Matrix, path: Sequence[int]) -> int:
    """The length of a path less the distance between its ends."""
    length = sum(matrix[path[k - 1]][path[k]] for k in range(1, len(path)))
    return length - matrix[path[0]][path[-1]]


def split_path(matrix: Matrix, path: Sequence[int], limit: int) -> list[list[int]]:
    """Cover a rooted path by rooted pieces in which no stop's regret is above ``limit`` >= 0.

    Each stop lies on one piece. In a metric there are at most 1 + regret / ``limit`` pieces,
    and one if the path has no regret (Friggstad and Swamy, Lemma 2.1).
    """
    root = path[0]
    direct, pieces, ride = matrix[root], [[root]], 0
    for stop in path[1:]:
        ride += matrix[pieces[-1][-1]][stop]
        if ride - direct[stop] > limit:
            pieces.append([root])
            ride = direct[stop]
        pieces[-1].append(stop)
    return pieces


def tree_arcs(parents: dict[int, int], root: int) -> list[list[int]]:
    """The ``[parent, child]`` pairs as a certificate lists them: parents before their children."""
    return [[parents[child], child] for child in tree_path(parents, root, root)[1:]]
