"""Roundings of the stops' rows that a fractional choice of routes breaks.

``serves[v, j]`` says whether the chosen route j has stop v, and ``amounts[j]`` how much of it is
chosen. A cut is a ``round`` step of the checker's tree, in which stop v has row v + 1.
"""

from itertools import combinations
from typing import Any

import numpy as np

from certroute.model.matrices import Floats
from certroute.solvers.fleet.matrices import Mask

EPSILON = 1e-5
BROKEN = 0.05  # by how much a cut must be broken
LONGEST = 9  # the most stops in a small set

Found = dict[bytes, tuple[float, list[Any]]]  # by its terms: minus how much it is broken, a step


def _step(weights: dict[int, int], divisor: int) -> list[Any]:
    return ["round", [v + 1 for v in weights], list(weights.values()), divisor]


def best(found: Found, count: int) -> list[list[Any]]:
    return [step for lack, step in sorted(found.values())[:count] if -lack > BROKEN]


def triples(serves: Mask, amounts: Floats) -> tuple[Found, int]:
    """One route at most has two of three stops. Also return the work."""
    shared = (serves * amounts) @ serves.T
    split = (shared > EPSILON) & (shared < 1 - EPSILON)
    found: Found = {}
    for a in range(len(serves)):
        for b, c in combinations(np.flatnonzero(split[a]).tolist(), 2):
            if shared[a, b] + shared[a, c] + shared[b, c] > 1 + BROKEN:
                holding = serves[[a, b, c]].sum(axis=0) >= 2
                step = _step(dict.fromkeys((a, b, c), 1), 2)
                found[holding.tobytes()] = (1 - round(amounts[holding].sum(), 6), step)
    return found, 300 * int((split.sum(axis=1) ** 2).sum())


def small_sets(serves: Mask, amounts: Floats) -> tuple[Found, int]:
    """Halves and thirds of a few rows, grown greedily from each stop."""
    found: Found = {}
    seeds = np.arange(len(serves))
    for divisor, first in ((2, 1), (3, 1), (3, 2)):
        weights, sums = first * np.eye(len(serves), dtype=np.int64), first * serves.astype(np.int64)
        for size in range(first + 1, first + min(LONGEST, len(serves))):
            # A row is worth the terms that it completes, and a little for those it brings near.
            left = sums % divisor
            worth = (amounts * np.where(left == divisor - 1, 1.0, 0.4 * (left > 0))) @ serves.T
            chosen = np.argmax(np.where(weights, -1, worth.round(6)), axis=1)
            weights[seeds, chosen], sums = 1, sums + serves[chosen]
            lacks = size // divisor - (sums // divisor @ amounts).round(6)
            for k in np.flatnonzero(lacks < -BROKEN):
                step = _step({v: w for v, w in enumerate(weights[k].tolist()) if w}, divisor)
                found.setdefault((sums[k] // divisor).tobytes(), (lacks[k], step))
    return found, 10 * serves.size * len(serves)


def clusters(serves: Mask, amounts: Floats, loads: list[int], capacity: int) -> tuple[Found, int]:
    """The routes that touch some stops, which must all be served, have room for their loads."""
    found: Found = {}
    share, seeds = np.array([load / capacity for load in loads]), np.arange(len(serves))
    inside, touched = np.eye(len(serves), dtype=bool), serves.copy()
    for _ in seeds[1:]:
        surplus = (amounts * ~touched) @ serves.T - share
        chosen = np.argmin(np.where(inside, np.inf, surplus.round(6)), axis=1)
        inside[seeds, chosen], touched = True, touched | serves[chosen]
        lacks = (touched @ amounts - np.ceil(inside @ share - 1e-4)).round(6)
        for k in np.flatnonzero(lacks < -BROKEN):
            if lacks[k] < found.get(touched[k].tobytes(), (0.0,))[0]:
                weights = {v: -loads[v] for v in np.flatnonzero(inside[k]).tolist()}
                found[touched[k].tobytes()] = (lacks[k], _step(weights, capacity))
    return found, serves.size * len(serves) ** 2 // 2
