"""The best of many blocks: (R-O), its regret form and (P2P-O) by separation."""

from collections.abc import Callable
from dataclasses import dataclass, field
from fractions import Fraction
from typing import Any

import numpy as np

from certroute.checker.paper.preflow import Block, Matrix, block_bound
from certroute.solvers.paper.graphs.shortest import Exact
from certroute.solvers.paper.lp.block import BlockModel, Pool, Support, legs_bound
from certroute.solvers.paper.lp.duals import Duals, LegDuals
from certroute.solvers.paper.lp.scaling import LengthRow

_TIE = 1e-11


@dataclass
class Outcome:
    """What is known of a block: a bound with its multipliers and, once solved, an optimum."""

    block: Block
    row: LengthRow
    bound: float
    duals: Duals
    supports: list[Support] = field(default_factory=list)  # one for each leg
    reward: float = -1.0

    def offer(self, bound: float, duals: Duals) -> None:
        if bound < self.bound:
            self.bound, self.duals = bound, duals


def first_outcome(matrix: Exact, block: Block) -> Outcome:
    """What is known with no LP: the sum of all gains, or that the block is empty."""
    row, n = LengthRow.of(matrix, block), len(matrix)
    gains = sum(leg.gains[u] for leg in block.legs for u in leg.nodes)
    if row.slack >= 0:
        return Outcome(block, row, float(gains), Duals.zero(n, block))
    legs = [LegDuals(np.zeros(n), {}, heights) for heights in row.heights]
    return Outcome(block, row, -1.0, Duals(Fraction(gains + 1), legs))


def solve_blocks(
    matrix: Exact, blocks: list[Block], tick: Callable[[int, float], float]
) -> list[Outcome]:
    """Solve the best block to optimality, and each other until its bound is no higher.

    ``tick`` is called before each LP with the number of blocks settled and the largest bound.
    It returns the seconds that are left, and may raise to end the search.
    """
    outcomes = [first_outcome(matrix, block) for block in blocks]
    waiting = [outcome for outcome in outcomes if outcome.row.slack >= 0]
    pools: dict[int, Pool] = {}
    enough = -1.0
    while waiting:
        waiting.sort(key=lambda outcome: outcome.bound)
        current = waiting.pop()
        model = BlockModel(matrix, current.block, current.row, pools)
        settled = len(blocks) - len(waiting) - 1
        while model.solve(tick(settled, max(outcome.bound for outcome in outcomes))):
            current.offer(model.bound(), model.duals)
            if current.bound <= enough:
                break
            if not model.extend():
                current.supports = [leg.support for leg in model.legs] * model.copies
                current.reward = model.reward()
                enough = max(enough, current.bound * (1 + _TIE))
                break
        else:  # the LP solver gave up: the bound so far stands, unless the time ran out
            tick(settled, current.bound)
        model.share(pools)
        _lend(matrix, model.duals, waiting)
        waiting = [outcome for outcome in waiting if outcome.bound > enough]
    return outcomes


def _lend(matrix: Exact, duals: Duals, others: list[Outcome]) -> None:
    """Any multipliers bound any block, and those of a like block often settle it with no LP."""
    if any(any(leg.heights) for leg in duals.legs):
        return
    with np.errstate(over="ignore"):
        charges = float(duals.price) * matrix.astype(float)
    profits = [leg.earnings() - charges for leg in duals.legs]
    for other in others:
        length = duals.price * other.block.cap
        if length < other.bound and other.row.rhs == other.block.cap:
            other.offer(float(length) + legs_bound(other.block, duals, profits), duals)


def exact_multipliers(
    matrix: Matrix, outcomes: list[Outcome]
) -> tuple[list[dict[str, Any]], Fraction]:
    """The certificate's blocks, and the checker's largest bound on them (at least 0)."""
    top = max((outcome.bound for outcome in outcomes), default=0.0)
    documents, largest = [], Fraction(0)
    for outcome in outcomes:
        duals, block = outcome.duals, outcome.block
        choices = [duals.rounded(block.cap, int(abs(outcome.bound)))]
        if outcome.bound > top * (1 - 1e-7) and (vertex := duals.recovered()):
            choices.insert(0, vertex)
        bounds = [block_bound(matrix, block, choice) for choice in choices]
        # The vertex gives the LP's value exactly, but a wrong guess at it gives more.
        documents.append(choices[bounds.index(min(bounds))])
        largest = max(largest, min(bounds))
    return documents, largest
