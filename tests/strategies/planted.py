"""A correct solver of small tours, and versions of it with one fault each."""

import os
import signal
from itertools import pairwise

from certroute.strategies import NotFoundError, UnsupportedError


def _search(instance, fits):
    """The best tour whose legs fit, by depth-first search. A metric lets it prune."""
    matrix, rewards = instance.matrix, instance.rewards

    def extend(path):
        yield path
        for v in range(len(matrix)):
            if v not in path and fits([matrix[a][b] for a, b in pairwise([*path, v, 0])]):
                yield from extend([*path, v])

    return [*max(extend([0]), key=lambda path: sum(rewards[v] for v in path)), 0]


def correct(instance):
    return {"routes": _search(instance, lambda legs: sum(legs) <= instance.budget), "optimal": True}


def budget_one_over(instance):
    return _search(instance, lambda legs: sum(legs) <= instance.budget + 1)


def budget_one_under(instance):
    return {"routes": _search(instance, lambda legs: sum(legs) < instance.budget), "optimal": True}


def forgotten_return(instance):
    return _search(instance, lambda legs: sum(legs[:-1]) <= instance.budget)


def float_rounding(instance):
    tour = _search(instance, lambda legs: sum(map(float, legs)) <= float(instance.budget))
    return {"routes": tour, "optimal": True}


def greedy(instance):
    """Insert the richest stop that still fits, at its cheapest place."""
    matrix, tour = instance.matrix, [0, 0]

    def length(route):
        return sum(matrix[a][b] for a, b in pairwise(route))

    for v in sorted(range(1, len(matrix)), key=lambda v: -instance.rewards[v]):
        longer = min(([*tour[:i], v, *tour[i:]] for i in range(1, len(tour))), key=length)
        tour = longer if length(longer) <= instance.budget else tour
    return tour


def false_optimality(instance):
    return {"routes": greedy(instance), "optimal": True}


def chatty(instance):
    print("thinking")
    os.write(1, b"\x80 more")
    return greedy(instance)


def raises(instance):
    return [0, 0] if len(instance.ids) < 3 else {}["\x1b[31m<key>"]


def dies(instance):
    return [0, 0] if len(instance.ids) < 3 else os.kill(os.getpid(), signal.SIGKILL)


def hangs(instance):
    return sum(range(10**15))  # one call into C, which never lets go of the interpreter


def returns_junk(instance):
    return lambda: "no route"


def picky(instance):
    """Skips, gives up or is wrong, by the number of nodes."""
    if len(instance.ids) == 2:
        raise UnsupportedError("too few nodes")
    if len(instance.ids) == 3:
        raise NotFoundError
    return [0, 0] if len(instance.ids) == 4 else [0, 99, 0]
