"""The choice of what to branch on: pseudocosts, made reliable by strong branching.

Candidates are variables, the number of nodes visited, and the number of times that the route
enters a set. The last is strong on both sides where a single node is not: a route kept from one
node of a cluster takes the next.
"""

from collections import defaultdict
from math import floor, isfinite
from typing import NamedTuple

import numpy as np

from certroute.model.matrices import Floats
from certroute.solvers.cycle.proof import Branch, Node
from certroute.solvers.cycle.rows import Key, Row, Rows, packed
from certroute.solvers.cycle.simplex import Simplex

RELIABLE = 2  # observations after which a pseudocost is believed
PROBES = 6  # candidates weighed at a node; three times as many near the root
ITERATIONS = 25  # of the simplex method, for each side of a probe
SETS = 4  # candidates of this kind
EDGES = 10


class Candidate(NamedTuple):
    split: int | Row
    at: float  # its value in the LP
    kind: str

    @property
    def key(self) -> int | Key:
        return self.split if isinstance(self.split, int) else (self.split.key, floor(self.at))


class Brancher:
    """Keeps, for each candidate and each kind, the bound's fall per unit moved down and up."""

    def __init__(self, lp: Simplex) -> None:
        self.lp = lp
        self.seen: dict[object, list[float]] = defaultdict(lambda: [0.0] * 4)  # sums, counts
        self.news: list[tuple[object, int, float]] = []  # not yet told to the other threads

    def _record(self, candidate: Candidate, above: int, fall: float) -> None:
        rate = max(fall, 0.0) / max(abs(above - candidate.at % 1), 0.05)
        for key in (candidate.key, candidate.kind):
            self.learn(key, above, rate)
            self.news.append((key, above, rate))

    def learn(self, key: object, above: int, rate: float) -> None:
        self.seen[key][above] += rate
        self.seen[key][2 + above] += 1

    def observe(self, node: Node, bound: float, goal: int) -> None:
        """Learn from a node's first LP."""
        if node.path and node.path[-1].at % 1 and isfinite(bound := max(bound, goal)):
            split, _, above, at = node.path[-1]
            self._record(self._candidate(split, at), above, node.worth - bound)

    def _candidate(self, split: int | Row, at: float) -> Candidate:
        if isinstance(split, Row):
            return Candidate(split, at, split.key[0])
        return Candidate(split, at, "node" if split < self.lp.graph.model.size else "edge")

    def _expected(self, candidate: Candidate, gap: float) -> list[float]:
        own, usual = self.seen.get(candidate.key), self.seen[candidate.kind]
        falls = []
        for above in (0, 1):
            seen = own if own and own[2 + above] else usual
            rate = seen[above] / seen[2 + above] if seen[2 + above] else gap
            falls.append(rate * abs(above - candidate.at % 1))
        return falls

    def _candidates(self, node: Node, rows: Rows) -> list[Candidate]:
        x, size = self.lp.x, rows.model.size
        distance = np.abs(x - np.rint(x))
        splits = np.flatnonzero(distance[:size] >= 1e-6)
        # A node that is nearly whole often decides a knapsack; edges would only distract from it.
        sums = self.sums(node, rows, distance[:size])
        if not len(splits) or distance[:size].max() > 0.1:
            edges = np.flatnonzero(distance[size:] >= 1e-6)
            stake = distance[size + edges] * rows.graph.lengths[edges]
            splits = np.append(splits, size + edges[np.argsort(-stake, kind="stable")[:EDGES]])
        ways = [j if j < size else self.edge(j, rows) for j in splits.tolist()]
        found = [self._candidate(j, float(x[j])) for j in ways if isinstance(j, int)]
        for row in dict.fromkeys([*sums, *(way for way in ways if isinstance(way, Row))]):
            if 0.002 < (at := float(x[row.index] @ row.value)) % 1 < 0.998:
                found.append(self._candidate(row, at))
        j = int(distance.argmax())
        return found or [self._candidate(j, float(x[j]))]

    def edge(self, j: int, rows: Rows) -> int | Row:
        """What to branch on for a fractional edge."""
        return j

    def sums(self, node: Node, rows: Rows, distance: Floats) -> list[Row]:
        """Entries into the sets that bind most; visits to all nodes, and to the rich ones."""
        assert node.duals is not None
        stakes: dict[bytes, float] = defaultdict(float)
        for row, weight in zip(node.duals.rows, node.duals.weights.tolist(), strict=True):
            if row.key[0] == "cut" and distance[row.key[2]] > 0.1:
                stakes[row.key[1]] += weight * distance[row.key[2]]
        sides = sorted(stakes, key=stakes.__getitem__, reverse=True)[:SETS]
        rewards = rows.model.rewards
        floors = (0.0, rewards[(rewards * distance).argmax()] / 2)
        counts = [rows("count", packed(np.flatnonzero(rewards >= least))) for least in floors]
        return [rows("visits", side) for side in sides] + counts

    def choose(self, node: Node, rows: Rows, goal: int, aim: float) -> tuple[list[Branch], int]:
        """Return the two branches, and which of them to try first.

        A fall of the bound counts only as far as ``aim``.
        """
        gap = node.worth - aim

        def score(falls: list[float]) -> float:
            down, up = (min(max(fall, 1e-3 * gap), gap) for fall in falls)
            return down * up

        ranked = [(c, self._expected(c, gap)) for c in self._candidates(node, rows)]
        ranked.sort(key=lambda pair: -score(pair[1]))
        ranked = ranked[: PROBES * (3 if len(node.path) < 3 else 1)]
        for candidate, falls in ranked:
            if min(self.seen[candidate.key][2:]) < RELIABLE and not self.lp.control.expired():
                values = self.lp.probe(candidate.split, floor(candidate.at), goal, ITERATIONS)
                for above in (0, 1):
                    falls[above] = node.worth - values[above]
                    self._record(candidate, above, falls[above])
        best, falls = max(ranked, key=lambda pair: score(pair[1]))
        ways = [Branch(best.split, floor(best.at), above, best.at) for above in (False, True)]
        return ways, int(falls[1] <= falls[0])


def share_pseudocosts(branchers: list[Brancher]) -> None:
    for teller in branchers:
        for listener in branchers:
            for news in teller.news if listener is not teller else ():
                listener.learn(*news)
        teller.news = []
