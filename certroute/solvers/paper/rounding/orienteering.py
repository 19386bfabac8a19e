"""From a block's solution to a route: Theorem 3.1, and on two legs Theorem 4.2."""

from collections.abc import Iterator, Sequence
from typing import Any

from certroute.checker import RejectedError, Task
from certroute.checker.core.routes import value_of
from certroute.checker.paper.arborescences import completed
from certroute.checker.paper.flows import Arc
from certroute.checker.paper.preflow import Block, Matrix
from certroute.solvers.paper.rounding.packing import pack
from certroute.solvers.paper.rounding.paths import path_regret, split_path, tree_arcs, tree_path


def round_block(
    matrix: Matrix, block: Block, preflows: Sequence[dict[Arc, int]], total: int
) -> dict[str, Any]:
    """Pack, double and split each leg's preflow, and return the trace of it.

    The amount ``total`` stands for 1. In a metric the best piece collects a third of
    its leg's gains (Friggstad and Swamy, Theorem 3.1).
    """
    legs = []
    regret = max(0, block.cap - sum(matrix[leg.root][leg.via] for leg in block.legs))
    for leg, arcs in zip(block.legs, preflows, strict=True):
        trees = []
        for weight, parents in pack(arcs, leg.root, total):
            path = tree_path(parents, leg.root, leg.via)
            tree = {"weight": weight, "arcs": tree_arcs(parents, leg.root), "path": path}
            pieces = split_path(matrix, path, regret)
            trees.append({**tree, "regret": path_regret(matrix, path), "pieces": pieces})
        legs.append({"total": total, "trees": trees})
    return {"kind": "arborescences", "block": block.legs[0].via, "legs": legs}


def is_feasible(task: Task, route: list[int]) -> bool:
    try:
        value_of(task, [route])
    except RejectedError:
        return False
    return True


def piece_routes(task: Task, trace: dict[str, Any]) -> Iterator[list[int]]:
    """The routes of a trace's pieces that are feasible: in a metric, all of them."""
    for k, leg in enumerate(trace["legs"]):
        for tree in leg["trees"]:
            routes = (completed(task, piece, k == 1) for piece in tree["pieces"])
            yield from (route for route in routes if is_feasible(task, route))
