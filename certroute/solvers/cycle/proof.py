"""The search tree, and the certificate's proof written from it."""

from dataclasses import dataclass, field
from fractions import Fraction
from math import floor, inf, log10
from typing import Any, NamedTuple

import numpy as np

from certroute.solvers.cycle.model import Model
from certroute.solvers.cycle.opening import margin
from certroute.solvers.cycle.rows import Graph, Key, Row, nodes_of
from certroute.solvers.cycle.simplex import Duals


class Branch(NamedTuple):
    """A variable, or the sum that a row lists, is at most ``value``; with ``above``, more."""

    split: int | Row
    value: int
    above: bool
    at: float = 0.0  # its value in the parent's LP

    def key(self) -> Key:
        assert isinstance(self.split, Row)
        sign, rhs = (-1, -self.value - 1) if self.above else (1, self.value)
        return "branch", self.split.key, sign, rhs


@dataclass(eq=False, slots=True)
class Node:
    """A part of the search. ``duals`` may be an ancestor's; None means that one row alone
    is contradictory: that of the limit ``broken``, or else the objective's."""

    duals: Duals | None
    path: tuple[Branch, ...] = ()
    children: list["Node"] = field(default_factory=list)
    broken: str | None = None

    @property
    def worth(self) -> float:
        return -inf if self.duals is None else self.duals.worth


class Writer:
    """Writes the steps that prove no route to be worth more than ``goal``."""

    def __init__(self, model: Model, goal: int) -> None:
        self.model, self.goal = model, goal
        self.objective = "better" if model.task.maximise else "length"
        self.steps: list[list[Any]] = []
        self.numbers: dict[Key, int] = {}

    def _integers(self, duals: Duals, norms: list[float], spare: float) -> tuple[int, list[int]]:
        """Scale the objective's weight and the rows' to integers, as coarsely as ``spare`` allows.

        Rounding to a quantum moves the bound by at most half the quantum times the row's norm.
        Rows of lengths have a norm, and so a quantum, of their own.
        """
        long = [i for i, row in enumerate(duals.rows) if row.key[0] in ("length", "time")]
        big = sum(norms[i] for i in long)
        coarse = floor(
            log10(0.8 * spare / (1 + sum(n for i, n in enumerate(norms) if i not in long)))
        )
        fine = floor(log10(0.8 * spare / big)) if long else coarse
        least = min(coarse, fine, 0)
        unit = 10 ** (coarse - least)
        weights = [int(w) * unit for w in np.rint(duals.weights / 10.0**coarse).tolist()]
        for i in long:
            weights[i] = round(duals.weights[i] / 10.0**fine) * 10 ** (fine - least)
        return 0 if duals.ray else 10**-least, weights

    def _spare(self, duals: Duals) -> float:
        return -duals.bound if duals.ray else float(self.goal + 1 - Fraction(duals.bound))

    def opening(self, duals: Duals) -> list[Any]:
        closes = duals.worth < self.goal + 1
        spare = self._spare(duals) if closes else margin(self.model, duals)
        model, pairs = self.model, self.model.size**2 + 4.0
        longest = model.distances.max() + model.limit + model.stays.max()
        largest = {"length": 2 + longest, "load": 2 + model.loads.max() + model.capacity}
        norms = [pairs * largest.get(row.key[0], 1) for row in duals.rows]
        top, weights = self._integers(duals, norms, spare)
        named = [[_named(row.key), w] for row, w in zip(duals.rows, weights, strict=True) if w]
        return [[[self.objective], top], *named]

    def _number(self, row: Row, graph: Graph) -> int:
        """The row's place in the certificate, which gets it now if it lacks it."""
        if row.key not in self.numbers:
            if row.parts:
                numbers = [self._number(part, graph) for part, _ in row.parts]
                step = ["round", numbers, [weight for _, weight in row.parts], row.key[1]]
            elif row.key[0] in ("upper", "lower"):
                step = [row.key[0], graph.name(row.key[1])]
            else:
                step = _named(row.key)
            self._declare(row.key, step)
        return self.numbers[row.key]

    def _declare(self, key: Key, step: list[Any]) -> None:
        self.numbers[key] = len(self.numbers)
        self.steps.append(step)

    def _sum(
        self, duals: Duals, graph: Graph, spare: float, path: tuple[Branch, ...] = ()
    ) -> list[list[int]]:
        """Rows and weights. The row of the branch at depth d has the stand-in number -1 - d."""
        top, weights = self._integers(duals, [row.norm for row in duals.rows], spare)
        local = {b.key(): -1 - d for d, b in enumerate(path) if isinstance(b.split, Row)}
        pairs = [
            (local[row.key] if row.key[0] == "branch" else self._number(row, graph), weight)
            for row, weight in zip(duals.rows, weights, strict=True)
            if weight
        ]
        return [list(column) for column in zip((0, top), *sorted(pairs), strict=True)]

    def tree(self, graph: Graph, fixings: list[Duals], root: Node) -> list[list[Any]]:
        """Every row holds at the root, so all of them come before the first branch."""
        self._declare((self.objective,), [self.objective])
        for rule in self.model.limits:
            self._declare((rule,), [rule])
        for duals in fixings:
            self.steps.append(["fix", *self._sum(duals, graph, margin(self.model, duals))])
        body: list[list[Any]] = []
        stack = [root]
        while stack:
            node = stack.pop()
            if node.duals is None:
                body.append(["leaf", [self.numbers[node.broken or self.objective,]], [1]])
            elif node.worth < self.goal + 1:
                spare = self._spare(node.duals)
                body.append(["leaf", *self._sum(node.duals, graph, spare, node.path)])
            else:
                split, value, *_ = node.children[0].path[-1]
                index = [split] if isinstance(split, int) else split.index.tolist()
                signs = [1] if isinstance(split, int) else split.value.astype(int).tolist()
                body.append(["branch", [graph.name(j) for j in index], signs, value])
                stack += reversed(node.children)
        for step in body:
            step[1] = [i if i >= 0 else len(self.numbers) - 1 - i for i in step[1]]
        return self.steps + body


def _named(key: Key) -> list[Any]:
    return [nodes_of(word).tolist() if isinstance(word, bytes) else word for word in key]
