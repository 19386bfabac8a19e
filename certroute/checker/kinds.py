"""Every kind of proof and of trace, with the function that checks it.

A reader who cares about one kind needs ``core``, ``verdict``, and the files named here for it.
"""

from collections.abc import Callable
from fractions import Fraction
from typing import Any

from . import unreachable
from .core.kind import Kind
from .core.task import Task
from .cycle import tree
from .fleet import prices
from .paper import arborescences, blocks, grafting, routing, spanning

FACTORS = {"rooted": [3], "regret": [3], "p2p": [6], "tour": [6], "rvrp": [15, 27], "tsp-path": [2]}

KINDS = {
    **unreachable.KINDS,
    **tree.KINDS,
    **prices.KINDS,
    "blocks": Kind(blocks.prove),
    "r1": Kind(routing.prove_r1),
    "r2": Kind(routing.prove_r2),
    "r-tsp": Kind(routing.prove_tsp),
}
# The proof kinds whose limit is the dual value of one of the paper's LPs.
PAPER_PROOFS: tuple[str, ...] = ("blocks", "r1", "r2", "r-tsp")
# kind: the function that checks a rounding's trace against the routes and the unrounded limit
ROUNDINGS: dict[str, Callable[[Task, Any, list[list[int]], Fraction], None]] = {
    "arborescences": arborescences.confirm,
    "r1": grafting.confirm,
    "r2": grafting.confirm,
    "spanning": spanning.confirm,
}
