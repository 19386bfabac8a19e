"""When an honest trace without a point can break its chain.

Version 1 promised fewer links, and its solver could miss the others in the ways below. Such a
certificate opens, but is not called traced. Nothing here bears on what a verdict confirms.
"""

from fractions import Fraction

from ..core.task import Task
from .blocks import block_of, clients
from .metric import broken_triangle
from .preflow import block_bound, matrix_of

_CLOSE = Fraction(99, 100)


def beyond_floats(task: Task, lp_value: Fraction) -> bool:
    """Whether a block's slack, or the LP's value, drowns beside the instance's largest numbers."""
    matrix = matrix_of(task, "rounding")
    blocks = (block_of(task, matrix, v) for v in clients(task))
    slacks = (b.cap - sum(matrix[leg.root][leg.via] for leg in b.legs) for b in blocks)
    longest = max(map(max, matrix))
    if any(0 < 10**5 * slack < longest for slack in slacks):
        return True
    return max(task.rewards[v] for v in clients(task)) > 10**4 * lp_value


def short_trees(task: Task, duals: object, via: int, gains: Fraction, lp_value: Fraction) -> bool:
    """The LP was solved in floats; and off a metric, a block below the best could be rounded.

    ``duals`` are the multipliers of the block of ``via``, in which the trees collect ``gains``.
    """
    if gains >= _CLOSE * lp_value or beyond_floats(task, lp_value):
        return True
    matrix = matrix_of(task, "rounding")
    own = block_bound(matrix, block_of(task, matrix, via), duals)
    return gains >= _CLOSE * own and broken_triangle(task) is not None


def other_route(task: Task, route: list[int], reaches: bool) -> bool:
    """A repair stood in unless a piece ``reaches`` the factor, and a shortest way could win."""
    if not reaches:
        return True
    return task.end is not None and task.length(route) == task.shortest_ways()[task.end]
