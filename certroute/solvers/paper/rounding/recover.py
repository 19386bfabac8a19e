"""From a floating-point preflow to weighted trees that meet the paper's conditions exactly."""

from collections import Counter
from collections.abc import Mapping, Sequence
from fractions import Fraction
from itertools import pairwise
from math import lcm

from certroute.solvers.paper.rounding.packing import Arc, Parents, pack
from certroute.solvers.paper.rounding.paths import Matrix

GRID = 10**12
_NOISE = 1e-9
_DENOMINATOR = 10**4


def rationals(values: Sequence[float]) -> tuple[list[int], int] | None:
    """Numerators over one denominator, if the floats are all but equal to simple fractions."""
    fractions, total = [], 1
    for value in values:
        fractions.append(Fraction(value).limit_denominator(_DENOMINATOR))
        total = lcm(total, fractions[-1].denominator)
        if abs(fractions[-1] - value) > 1e-11 * max(1.0, abs(value)) or total > GRID:
            return None
    return [int(fraction * total) for fraction in fractions], total


def integer_preflow(support: Mapping[Arc, float], root: int) -> tuple[dict[Arc, int], int]:
    """Return a preflow in integers that is near ``support``, and the integer that stands for 1.

    It is the rational point behind the floats if they show one. Otherwise the values are rounded,
    and what a node then lacks comes straight from the root.
    """
    arcs = [arc for arc, value in support.items() if value > _NOISE and arc[1] != root]
    values = [support[arc] for arc in arcs]
    amounts, total = rationals(values) or ([round(value * GRID) for value in values], GRID)
    capacities = Counter(dict(zip(arcs, amounts, strict=True)))
    lack: Counter[int] = Counter()
    for (tail, head), amount in capacities.items():
        lack[tail] += amount
        lack[head] -= amount
    capacities.update({(root, u): amount for u, amount in (+lack).items() if u != root})
    return dict(capacities), total


def tree_cost(matrix: Matrix, parents: Parents) -> int:
    return sum(matrix[parent][child] for child, parent in parents.items())


def weighted_trees(
    matrix: Matrix, support: Mapping[Arc, float], way: Sequence[int], cap: int
) -> list[tuple[int, Parents]]:
    """Pack a block's solution into trees that all hold its node and cost ``cap`` on average.

    Parameters
    ----------
    matrix
        The distances.
    support
        The preflow, scaled so that its connectivity to the block's node is 1.
    way
        A path from the root to the block's node of length at most ``cap``: in a metric, the
        direct edge. It takes over the weight that rounding errors left where it may not be.
    cap
        The limit on the average cost.

    Returns
    -------
    list
        Pairs of a positive weight and a map from child to parent. K is the sum of the weights.
    """
    capacities, total = integer_preflow(support, way[0])
    plain = {child: parent for parent, child in pairwise(way)}
    least = tree_cost(matrix, plain)
    packed = [
        (tree_cost(matrix, parents), weight, parents)
        for weight, parents in pack(capacities, way[0], total)
        if way[-1] in parents and parents != plain and weight > total * Fraction(_NOISE)
    ]
    over = sum(weight * (cost - least) for cost, weight, _ in packed) - total * (cap - least)
    finer = GRID // total if over > 0 else 1  # so that no more weight moves than has to
    over, total, trees = over * finer, total * finer, []
    for cost, weight, parents in sorted(packed, key=lambda tree: -tree[0]):
        moved = min(weight * finer, -(-over // (cost - least))) if over > 0 and cost > least else 0
        over -= moved * (cost - least)
        trees.append((weight * finer - moved, parents))
    trees.append((total - sum(weight for weight, _ in trees), plain))
    return sorted((tree for tree in trees if tree[0]), key=lambda tree: -tree[0])
