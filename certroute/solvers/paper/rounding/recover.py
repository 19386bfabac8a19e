"""From an LP solver's floats to integers that meet the LP's rows exactly."""

from collections import Counter
from collections.abc import Mapping, Sequence
from fractions import Fraction
from itertools import pairwise
from math import lcm

from certroute.checker.paper.flows import Arc, Network
from certroute.solvers.paper.graphs.flows import max_flow
from certroute.solvers.paper.rounding.paths import Matrix

Support = Mapping[Arc, float]

GRID = 10**12
NOISE = 1e-9
_SLIVER = 1e-4
_DENOMINATOR = 10**4
_SOURCE, _SINK = -1, -2


def rationals(values: Sequence[float]) -> tuple[list[int], int] | None:
    """Numerators over one denominator, if the floats are all but equal to simple fractions."""
    fractions, total = [], 1
    for value in values:
        fractions.append(Fraction(value).limit_denominator(_DENOMINATOR))
        total = lcm(total, fractions[-1].denominator)
        if abs(fractions[-1] - value) > 1e-11 * max(1.0, abs(value)) or total > GRID:
            return None
    return [int(fraction * total) for fraction in fractions], total


def whole(values: Sequence[float]) -> tuple[list[int], int]:
    """The rational vertex behind the floats if they show one, else the floats rounded.

    The integer that stands for 1 is returned too. It is large, so that a repair can be slight.
    """
    amounts, total = rationals(values) or ([round(value * GRID) for value in values], GRID)
    return [amount * (GRID // total) for amount in amounts], total * (GRID // total)


def listed(arcs: Mapping[Arc, int]) -> list[list[int]]:
    """Arcs with their amounts, as a certificate gives them."""
    return [[*arc, amount] for arc, amount in sorted(arcs.items())]


def cost_of(matrix: Matrix, arcs: Mapping[Arc, int]) -> int:
    return sum(amount * matrix[a][b] for (a, b), amount in arcs.items())


def _whole_arcs(supports: Sequence[Support], noise: float) -> tuple[list[Counter[Arc]], int]:
    kept = [{arc: x for arc, x in support.items() if x > noise} for support in supports]
    amounts, total = whole([x for support in kept for x in support.values()])
    stream = iter(amounts)
    return [Counter({arc: next(stream) for arc in support}) for support in kept], total


def _excess(arcs: Mapping[Arc, int]) -> Counter[int]:
    excess: Counter[int] = Counter()
    for (tail, head), amount in arcs.items():
        excess[tail] -= amount
        excess[head] += amount
    return excess


def _trimmed(arcs: Counter[Arc], root: int, via: int) -> tuple[Counter[Arc], int]:
    """The part of the arcs that is a preflow all of which reaches ``via``, and its value.

    A maximum flow to ``via`` is kept. From the rest goes a flow from each node that sends more
    than it has to those that have some over.
    """
    flow = max_flow(arcs, root, via)
    rest, value = arcs - flow, _excess(flow)[via]
    excess = _excess(rest)
    excess[via] += value
    ends = {(_SOURCE, u) if e < 0 else (u, _SINK): abs(e) for u, e in excess.items()}
    return arcs - max_flow({**rest, **ends}, _SOURCE, _SINK), value


def exact_preflows(
    matrix: Matrix, supports: Sequence[Support], ways: Sequence[Sequence[int]], cap: int
) -> tuple[list[Counter[Arc]], int]:
    """Repair a block's solution to one that meets each row exactly.

    Parameters
    ----------
    matrix
        The distances.
    supports
        The preflow of each leg, of connectivity about 1 to the block's node.
    ways
        For each leg a path from its root to that node, together no longer than ``cap``. They take
        the flow that the preflows lack, and as much more as brings the cost down to ``cap``.
    cap
        The limit on the cost of all legs, for each unit of flow.

    Returns
    -------
    tuple
        Each leg's amounts, and the amount that stands for 1.
    """
    plain = [Counter(pairwise(way)) for way in ways]
    slack = cap - sum(cost_of(matrix, arcs) for arcs in plain)
    best: tuple[Fraction, list[Counter[Arc]], int] = (Fraction(1), plain, 1)
    # A sliver of an arc that the LP took for far cheaper than it is would drag in much of the ways.
    for noise in (NOISE, _SLIVER):
        rounded, total = _whole_arcs(supports, noise)
        legs = [_trimmed(arcs, way[0], way[-1]) for arcs, way in zip(rounded, ways, strict=True)]
        total = max(total, *(value for _, value in legs))
        over = -slack * total
        for (arcs, value), way in zip(legs, plain, strict=True):
            over += cost_of(matrix, arcs) - value * cost_of(matrix, way)
        if over > 0 and not slack:
            continue
        total += -(-over // slack) if over > 0 else 0
        for (arcs, value), way in zip(legs, plain, strict=True):
            arcs.update(dict.fromkeys(way, total - value))
        moved = 1 - Fraction(min(value for _, value in legs), total)
        if moved < best[0]:
            best = (moved, [+arcs for arcs, _ in legs], total)
        if moved < 100 * NOISE:
            break
    return best[1:]


def exact_spanning(support: Support, route: Sequence[int], flow: bool) -> tuple[Counter[Arc], int]:
    """Repair a solution of (R-TSP), or of (P) unless ``flow``; also return what stands for 1.

    ``route`` leads through every node. Walked there and back it enters every set, so a little of
    that makes up what the cuts lack. A rational vertex needs no repair.
    """
    (arcs,), total = _whole_arcs([support], NOISE)
    start, excess = route[0], _excess(arcs)
    excess[route[-1]] -= total * flow
    for u, amount in excess.items():
        if u != start and (amount < 0 or flow):
            arcs[(start, u) if amount < 0 else (u, start)] += abs(amount)
    network = Network(arcs)
    lack = max((network.shortfall(start, u, total)[0] for u in route if u != start), default=0)
    for a, b in pairwise(route):
        arcs.update({(a, b): lack, (b, a): lack})
    return +arcs, total
