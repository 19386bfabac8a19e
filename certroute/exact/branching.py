"""The choice of a variable to branch on: pseudocosts, made reliable by strong branching."""

import numpy as np

from certroute.exact.proof import Node
from certroute.exact.simplex import Simplex

RELIABLE = 2
PROBES = 6
ITERATIONS = 25
EDGE = 0.3


class Brancher:
    """``seen[value, j]`` sums the bound's fall per unit that j was moved; ``times`` counts."""

    def __init__(self, lp: Simplex) -> None:
        self.lp = lp
        self.seen, self.times = np.zeros((2, lp.graph.count)), np.zeros((2, lp.graph.count))
        self.moved: dict[tuple[tuple[int, int], ...], float] = {}

    def _record(self, j: int, value: int, fall: float, was: float) -> None:
        self.seen[value, j] += max(fall, 0.0) / max(abs(value - was), 0.05)
        self.times[value, j] += 1

    def observe(self, node: Node, bound: float, goal: int) -> None:
        """Learn from a node's first LP, if its parent was split here."""
        if node.fixed in self.moved:
            self._record(*node.fixed[-1], node.worth - max(bound, goal), self.moved.pop(node.fixed))

    def choose(self, node: Node, goal: int) -> tuple[int, int]:
        """Return the variable, and the value to try first."""
        lp, size = self.lp, self.lp.graph.model.size
        loose = np.flatnonzero(np.abs(lp.x - np.rint(lp.x)) >= 1e-6)
        x, times = lp.x[loose], self.times[:, loose]
        usual = (self.seen[:, :size].sum(axis=1) + 1e-3) / (self.times[:, :size].sum(axis=1) + 1e-3)
        guess = usual[:, None] * np.where(loose < size, 1.0, EDGE)
        rates = np.where(times > 0, self.seen[:, loose] / np.maximum(times, 1), guess)
        falls = rates * np.array([x, 1 - x])
        least = 1e-3 * (node.worth - goal)
        order = np.argsort(-np.maximum(falls, least).prod(axis=0), kind="stable")
        probes = PROBES * (3 if len(node.fixed) < 3 else 1)
        best, top = int(order[0]), -1.0
        for k in order[:probes].tolist():
            if times[:, k].min() < RELIABLE and not lp.control.expired():
                falls[:, k] = node.worth - np.array(lp.probe(int(loose[k]), goal, ITERATIONS))
                for value in (0, 1):
                    self._record(int(loose[k]), value, falls[value, k], x[k])
            if (score := np.maximum(falls[:, k], least).prod()) > top:
                best, top = k, score
        j = int(loose[best])
        for value in (0, 1):
            self.moved[(*node.fixed, (j, value))] = x[best]
        return j, int(falls[1, best] <= falls[0, best])
