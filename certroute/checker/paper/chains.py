"""Weighted chains of sentinels: the flow and the assignments of a solution of (R2)."""

from collections import Counter
from collections.abc import Iterable
from itertools import pairwise
from typing import Any

from ..core.document import integer, items, need
from ..core.routes import regrets
from ..core.task import Task
from .flows import Arc, Network

Chains = list[tuple[int, list[list[int]]]]  # a weight, and groups that each begin with a sentinel


def regret_over(task: Task, stops: list[int]) -> int:
    """The regret of the path from the start over ``stops``."""
    return regrets(task, [task.start, *stops])[-1]


def read_chains(task: Task, document: Any) -> Chains:
    chains = []
    for chain in items(document, "chains"):
        weight, groups = items(chain, "chain", 2)
        depths = [[task.direct[v] for v in task.nodes(g, "group")] for g in items(groups, "groups")]
        stops = [task.start, *(v for group in groups for v in group)]
        need(all(groups) and len(set(stops)) == len(stops), "chain: an empty group, or a repeat")
        need(all(max(a) < min(b) for a, b in pairwise(depths)), "chain: its intervals overlap")
        chains.append((integer(weight, "chain weight", 1), groups))
    return chains


def assignments(size: int, chains: Iterable[tuple[int, list[list[int]]]]) -> list[Counter[int]]:
    """For each node, the weight with which it is assigned to each sentinel."""
    assigned: list[Counter[int]] = [Counter() for _ in range(size)]
    for weight, groups in chains:
        for group in groups:
            for v in group:
                assigned[v][group[0]] += weight
    return assigned


def joined(root: int, v: int, shares: Counter[int], edges: dict[Arc, int], most: int) -> int:
    """The flow along undirected ``edges`` to v from the root and its sentinels, up to ``most``.

    Each sentinel supplies its share of v's assignment.
    """
    arcs = Counter(edges)
    arcs.update({(b, a): amount for (a, b), amount in edges.items()})
    arcs.update({(root, u): amount for u, amount in shares.items()})
    return Network(arcs).connectivity(root, v, most)


def sentinel_regret(task: Task, chains: Chains) -> int:
    """The weighted regret of the paths over the chains' sentinels."""
    return sum(weight * regret_over(task, [g[0] for g in groups]) for weight, groups in chains)
