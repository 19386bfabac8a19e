"""The choice of what to branch on: pseudocosts, made reliable by strong branching.

Candidates are variables, the number of nodes visited, and the number of times that the route
enters a set. The last is strong on both sides where a single node is not: a route kept from one
node of a cluster takes the next.
"""

from collections import defaultdict
from math import floor, isfinite
from typing import NamedTuple

import numpy as np

from certroute.exact.proof import Branch, Node
from certroute.exact.rows import Key, Row, Rows
from certroute.exact.simplex import Simplex

RELIABLE = 2  # observations after which a pseudocost is believed
PROBES = 6
ITERATIONS = 25
SETS = 4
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
        loose = np.flatnonzero(distance >= 1e-6)
        edges = loose[loose >= size]
        edges = edges[
            np.argsort(-distance[edges] * rows.graph.lengths[edges - size], kind="stable")
        ]
        found = [Candidate(j, float(x[j]), "node") for j in loose[loose < size].tolist()]
        if not found or (EDGES and distance[:size].max() > 0.1):
            found += [Candidate(j, float(x[j]), "edge") for j in edges[:10].tolist()]
        assert node.duals is not None
        weights: dict[bytes, float] = defaultdict(float)
        for row, weight in zip(node.duals.rows, node.duals.weights.tolist(), strict=True):
            if row.key[0] == "cut" and distance[row.key[2]] > 0.1:
                weights[row.key[1]] += weight * distance[row.key[2]]
        sums = [
            rows("visits", side) for side in sorted(weights, key=weights.__getitem__)[::-1][:SETS]
        ]
        if SETS:
            sums.append(rows("count", np.arange(size, dtype=np.int16).tobytes()))
            rewards = rows.model.rewards
            rich = rewards >= rewards[(rewards * distance[:size]).argmax()] / 2
            sums.append(rows("count", np.flatnonzero(rich).astype(np.int16).tobytes()))
        for row in dict.fromkeys(sums):
            if 0.002 < (at := float(x[row.index] @ row.value)) % 1 < 0.998:
                found.append(Candidate(row, at, row.key[0]))
        return found

    def choose(self, node: Node, rows: Rows, goal: int) -> tuple[list[Branch], int]:
        """Return the two branches, and which of them to try first."""
        gap = node.worth - goal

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
