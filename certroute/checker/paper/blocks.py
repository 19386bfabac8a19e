"""Proof kind ``blocks``: the dual of (R-O), of its regret form or of (P2P-O), block by block."""

from fractions import Fraction
from typing import Any

from ..core.document import RejectedError, items, need
from ..core.task import Task
from .preflow import Block, Leg, Matrix, block_bound, duals_of, matrix_of


def clients(task: Task) -> list[int]:
    return [v for v in range(task.n) if v not in (task.start, task.end)]


def block_of(task: Task, matrix: Matrix, v: int) -> Block:
    """The routes whose farthest client is ``v``; for the problem regret, those that end at it."""
    start, end, direct, nodes = task.start, task.end, task.direct, clients(task)
    if task.problem == "regret":
        return Block([Leg(start, v, nodes, task.rewards)], direct[v] + task.limit)
    far = direct if end is None else [a + b for a, b in zip(direct, matrix[end], strict=True)]
    nodes = [u for u in nodes if far[u] <= far[v]]
    if end is None:
        return Block([Leg(start, v, nodes, task.rewards)], task.limit)
    others = [reward * (u != v) for u, reward in enumerate(task.rewards)]
    legs = [Leg(start, v, nodes, task.rewards, True), Leg(end, v, nodes, others, True)]
    return Block(legs, task.limit)


def prove(task: Task, proof: Any) -> Fraction:
    """Return the rewards of the ends plus the largest bound of a block."""
    (blocks,) = duals_of(proof, "blocks")
    need(task.maximise, f"proof: the kind blocks does not apply to {task.problem}")
    matrix, nodes, best = matrix_of(task, "proof"), clients(task), Fraction(0)
    for v, multipliers in zip(nodes, items(blocks, "blocks", len(nodes)), strict=True):
        try:
            best = max(best, block_bound(matrix, block_of(task, matrix, v), multipliers))
        except RejectedError as error:
            raise RejectedError(f"block of node {task.ids[v]}: {error}") from None
    return best + task.reward(v for v in (task.start, task.end) if v is not None)
