"""Compiled linear algebra: listing rows, adding them up, and pricing every pair of nodes."""

import numpy as np

from certroute.model.matrices import Floats, Ints
from certroute.solvers.engine.jit import kernel


@kernel
def touching(
    starts: Ints, incident: Ints, inside: Ints, nodes: Ints, crossing: bool, out: Ints
) -> int:
    """List the edges with one end in ``nodes`` if ``crossing``, else those with both.

    ``incident`` has a row (variable, other end) for each end of each edge, grouped by node from
    ``starts``. ``inside`` is scratch, all 0. Return the number written to ``out``.
    """
    for v in nodes:
        inside[v] = 1
    count = 0
    for v in nodes:
        for k in range(starts[v], starts[v + 1]):
            u = incident[k, 1]
            if (inside[u] == 0) if crossing else (inside[u] == 1 and u < v):
                out[count] = incident[k, 0]
                count += 1
    for v in nodes:
        inside[v] = 0
    return count


@kernel
def subtract(spans: Ints, index: Ints, value: Floats, weights: Floats, total: Floats) -> None:
    """Take each row, times its weight, from ``total``. Row i fills ``spans[i]`` of the buffers."""
    for i in range(len(weights)):
        if weights[i] != 0.0:
            for k in range(spans[i, 0], spans[i, 1]):
                total[index[k]] -= weights[i] * value[k]


@kernel
def select(spans: Ints, index: Ints, value: Floats, place: Ints, out: Ints, kept: Floats) -> int:
    """Copy the entries of the variables that have a ``place``, as (row, place) and a value."""
    count = 0
    for i in range(len(spans)):
        for k in range(spans[i, 0], spans[i, 1]):
            if place[index[k]] >= 0:
                out[0, count], out[1, count], kept[count] = i, place[index[k]], value[k]
                count += 1
    return count


@kernel
def price_pairs(
    d: Floats,
    ends: Floats,
    rules: Floats,
    members: Ints,
    extras: Floats,
    starts: Ints,
    most: int,
    out: Ints,
    gains: Floats,
) -> tuple[int, float]:
    """Find the usable edges whose reduced cost is at most a cap, as the checker's opening does.

    ``ends`` holds for each node its tail and head terms and its lengths before and after.
    ``rules`` is the price of length, the cap, the budget, whether edges are directed, and the
    least distance that stands for no road.
    Node v lies in the sets ``members[starts[v]:starts[v + 1]]``, and an edge inside set s costs
    ``extras[s]`` more. Keep the ``most`` cheapest at each node, while ``out`` has room. Return
    how many were kept, and the sum of all negative costs.
    """
    price, cap, budget, directed = rules[0], rules[1], rules[2], rules[3] > 0
    held, count, negative = extras[len(extras) // 2 :], 0, 0.0
    for u in range(len(d)):
        for k in range(starts[u], starts[u + 1]):
            held[members[k]] = extras[members[k]]
        begin = count
        for v in range(0 if directed else u + 1, len(d)):
            cost = ends[0, u] + ends[1, v] + price * d[u, v]
            if cost > cap or u == v or d[u, v] >= rules[4]:
                continue
            around = ends[2, u] + ends[3, v]
            if d[u, v] + (around if directed else min(around, ends[2, v] + ends[3, u])) > budget:
                continue
            for k in range(starts[v], starts[v + 1]):
                cost += held[members[k]]
            negative += min(cost, 0.0)
            slot = count
            if count - begin == most:
                slot = begin
                for k in range(begin, count):
                    slot = k if gains[k] > gains[slot] else slot
            if slot < len(gains) and cost <= (cap if slot == count else gains[slot]):
                out[0, slot], out[1, slot], gains[slot] = u, v, cost
                count += slot == count
        for k in range(starts[u], starts[u + 1]):
            held[members[k]] = 0.0
    return count, negative


@kernel
def box_maximum(gains: Floats, lower: Floats, upper: Floats) -> float:
    total = 0.0
    for j in range(len(gains)):
        total += gains[j] * (upper[j] if gains[j] > 0 else lower[j])
    return np.float64(total)
