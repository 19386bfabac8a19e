"""Instances of any size from one seed, with NumPy: Hypothesis is too slow at drawing each node.

A node is a row of random numbers, which fix its place. So a seed gives the same first nodes at
every size, and the others stay in place when one is left out.
"""

from collections.abc import Callable, Sequence
from random import Random
from typing import Any

import numpy as np

from certroute.model.matrices import Ints, shortest_paths
from certroute.strategies.kinds import KINDS, streets
from certroute.strategies.posing import TURNS, Drawn, Knobs, Traits, posed
from certroute.strategies.sample import Sample

REWARDS = range(21)
_NUMBERS = 6  # for a node's place; its traits follow


def _offsets(values: Ints) -> Ints:
    return np.asarray(np.abs(values[:, None] - values[None, :]))


def _lengths(xs: Ints, ys: Ints) -> Any:
    return np.sqrt(_offsets(xs) ** 2 + _offsets(ys) ** 2)


def _euclidean(xs: Ints, ys: Ints) -> Ints:
    """Rounded up, which keeps the triangle inequality."""
    return np.asarray(np.ceil(_lengths(xs, ys)), dtype=np.int64)


def _plane(nodes: Ints, side: int) -> Ints:
    return _euclidean(nodes[:, 0] % side, nodes[:, 1] % side)


def _grid(nodes: Ints, width: int, height: int) -> Ints:
    return _offsets(nodes[:, 0] % width) + _offsets(nodes[:, 1] % height)


def _entries(nodes: Ints, count: int) -> Ints:
    """A number below ``count`` for each ordered pair."""
    return (nodes[:, 2, None] * nodes[None, :, 3] >> 24) % count


def _edges(nodes: Ints, count: int) -> Ints:
    entries = _entries(nodes, count)
    return (entries + entries.T) % count


def _tree(nodes: Ints) -> Ints:
    """A node is up to five edge lengths from the root; equal prefixes are the same edges."""
    lengths = (1 + nodes[:, :5] % 3) * (np.arange(5) <= nodes[:, 5, None] % 8)
    together, matrix = np.ones((len(nodes),) * 2, bool), np.zeros((len(nodes),) * 2, np.int64)
    for level, edges in enumerate(lengths.T):
        together &= edges[:, None] == edges[None, :]
        matrix += ~together * (edges[:, None] + edges[None, :]) * (5 - level)
    return matrix


def _graph(nodes: Ints) -> Ints:
    """Shortest paths, where most straight ways are slow."""
    weights = _plane(nodes, 300) * (1 + _edges(nodes, 12))
    return np.asarray(shortest_paths(weights.astype(np.int16)), dtype=np.int64)


def _clustered(nodes: Ints, size: int) -> Ints:
    """Three to nine towns, denser at their centres. The first node's numbers place them."""
    first = nodes[0]
    town = 1 + nodes[:, 4] % (3 + first[5] % 7)
    xs, ys = (town * town * first[axis] // 7 % 60 for axis in (2, 3))
    us, vs = (nodes[:, axis] % 40 + nodes[:, axis] // 40 % 40 for axis in (0, 1))
    return size * _euclidean(xs, ys) + _euclidean(us, vs)


def _streets(nodes: Ints) -> Ints:
    xs, ys = nodes[:, 0] % 30, nodes[:, 1] % 30
    return np.asarray(streets((xs[:, None], ys[:, None]), (xs[None, :], ys[None, :])))


# Each kind's matrix, from the nodes and one of the kind's sizes.
_MEASURES: dict[str, Callable[[Ints, int], Ints]] = {
    "line": lambda nodes, _: _grid(nodes, 500, 1),
    "grid": lambda nodes, _: _grid(nodes, 16, 16),
    "plane": lambda nodes, _: _plane(nodes, 1000),
    "tree": lambda nodes, _: _tree(nodes),
    "graph": lambda nodes, _: _graph(nodes),
    "ties": lambda nodes, _: 1 + (_edges(nodes, 8) > 0),
    "coincident": lambda nodes, _: _grid(nodes, 4, 3),
    "clustered": _clustered,
    "huge": lambda nodes, size: size // 10 * _grid(nodes, 6, 6) + _plane(nodes[:, 2:], 5),
    "tiny": lambda nodes, _: _plane(nodes, 100),
    "near-metric": lambda nodes, _: np.rint(_lengths(*(nodes[:, :2].T % 60))).astype(np.int64),
    "non-metric": lambda nodes, _: _edges(nodes, 100),
    "asymmetric": lambda nodes, _: _entries(nodes, 100),
    "streets": lambda nodes, _: _streets(nodes),
}


def scattered(kind: str, seed: int, kept: Sequence[int]) -> Drawn:
    """The matrix of some of a seed's nodes, with the ``Traits`` of each."""
    shape = (max(kept) + 1, _NUMBERS + len(Traits._fields))
    numbers = np.random.default_rng(seed).integers(0, 2**31, shape)[list(kept)]
    sizes = KINDS[kind].sizes
    size = sizes[seed % len(sizes)]
    matrix = _MEASURES[kind](numbers[:, :_NUMBERS], size)
    np.fill_diagonal(matrix, 0)
    traits = [Traits(*row) for row in (numbers[:, _NUMBERS:] % 256).tolist()]
    return Drawn(matrix.tolist(), size if KINDS[kind].decimal else 1, traits)


def rewarded(traits: Traits, rewards: Sequence[Any] = REWARDS) -> tuple[Any, Traits]:
    return rewards[(traits.skipped // 2 + traits.required // 3 * 128) % len(rewards)], traits


def generated(
    problem: str, nodes: int, *, kind: str, constraints: Sequence[str] = (), seed: int | str
) -> Sample:
    """One instance, without Hypothesis. It may have no solution only if it has constraints."""
    rng = Random(seed)
    drawn = scattered(kind, rng.getrandbits(32), range(nodes))
    drawn = drawn._replace(extras=list(map(rewarded, drawn.extras)))
    knobs = Knobs(**{name: rng.choice(choices) for name, choices in TURNS.items()})
    return posed(problem, drawn, constraints, knobs, infeasible=bool(constraints))
