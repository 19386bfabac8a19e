"""A proof's ``point``: a solution of the paper's LP, confirmed row by row in integers.

The duals limit the LP's optimum from one side, and the point's value does from the other.
"""

from collections import Counter
from fractions import Fraction
from typing import Any, NamedTuple

from ..core.document import fields, integer, items, need
from ..core.progress import counted
from ..core.task import Task
from .blocks import block_of, clients
from .chains import Chains, assignments, joined, read_chains, sentinel_regret
from .flows import Arc, Network
from .ledger import Ledger
from .preflow import Leg, matrix_of

ARCS_PER_NODE = 30  # keeps the flows quick; an LP's vertex has a few arcs a node


class Preflow(NamedTuple):
    """The variables x of one leg, their cost, and z: the root's connectivity to each node."""

    via: int
    arcs: dict[Arc, int]
    cost: int
    reach: dict[int, int]


class Point(NamedTuple):
    """A feasible point and its objective. Its amounts count in 1/``unit``."""

    value: Fraction
    unit: int
    preflows: list[Preflow]
    chains: Chains
    length: int = 0  # the cost of the edge variables of (R2)


def _arcs(task: Task, document: Any) -> tuple[dict[Arc, int], int]:
    """The amount on each arc, and the cost of it all."""
    integer(len(items(document, "arcs")), "the number of arcs", 0, ARCS_PER_NODE * task.n)
    arcs: dict[Arc, int] = {}
    for entry in document:
        a, b = task.nodes(items(entry, "arc", 3)[:2], "arc")
        need(a != b and (a, b) not in arcs, "arcs: a loop, or a repeat")
        arcs[a, b] = integer(entry[2], "an arc's amount", 1)
    return arcs, sum(amount * task.distance(a, b) for (a, b), amount in arcs.items())


def _degrees(arcs: dict[Arc, int]) -> tuple[Counter[int], Counter[int]]:
    """What enters each node, and what leaves it."""
    into: Counter[int] = Counter()
    out: Counter[int] = Counter()
    for (a, b), amount in arcs.items():
        out[a] += amount
        into[b] += amount
    return into, out


def _preflow(task: Task, leg: Leg, document: Any) -> Preflow:
    """Confirm a preflow on the leg's arcs, all of whose value reaches the leg's node."""
    arcs, cost = _arcs(task, document)
    into, out = _degrees(arcs)
    need(into.keys() <= set(leg.nodes), "an arc enters a node that its block excludes")
    need(not (leg.closed and out[leg.via]), "an arc leaves the node at which its flow ends")
    need(all(into[u] >= out[u] for u in out if u != leg.root), "more leaves a node than enters it")
    network, total = Network(arcs), out[leg.root]
    reach = {u: network.connectivity(leg.root, u, min(total, into[u])) for u in into}
    need(0 < total == reach.get(leg.via), f"not all of a preflow reaches {task.ids[leg.via]}")
    return Preflow(leg.via, arcs, cost, reach)


def of_blocks(task: Task, proof: Any, ledger: Ledger) -> Point:
    """A point of (R-O), its regret form or (P2P-O) that lies in one block."""
    via, unit, legs = fields(proof["point"], "point", "block", "unit", "legs")
    need(task.node(via, "block") in clients(task), "the block is not a client's")
    block, lp = (
        block_of(task, matrix_of(task, "point"), via),
        "(R-O)" if task.end is None else "(P2P-O)",
    )
    integer(unit, "unit", 1)
    preflows, gains = [], 0
    for leg, arcs in zip(block.legs, items(legs, "legs", len(block.legs)), strict=True):
        preflows.append(flow := _preflow(task, leg, arcs))
        claim = "the flow from a root to the block's node = one unit"
        ledger.hold(lp, claim, flow.reach[via], unit, unit)
        gains += sum(leg.gains[u] * amount for u, amount in flow.reach.items())
    cost, claim = sum(flow.cost for flow in preflows), "the point's cost <= the block's limit"
    ledger.hold(lp, claim, cost, block.cap * unit, unit * task.scale)
    return Point(Fraction(gains, unit), unit, preflows, [])


def of_r1(task: Task, proof: Any, ledger: Ledger) -> Point:
    """A point of (R1). Preflows with one last stop stand for their sum, which is feasible too."""
    unit, document = fields(proof["point"], "point", "unit", "preflows")
    integer(unit, "unit", 1)
    stops, preflows = clients(task), []
    cover: Counter[int] = Counter()
    for entry in counted(items(document, "preflows"), "preflows"):
        v = task.node(items(entry, "preflow", 2)[0], "last stop")
        preflows.append(flow := _preflow(task, Leg(task.start, v, stops, []), entry[1]))
        excess = Fraction(flow.cost, flow.reach[v]) - task.direct[v]
        claim = "each preflow's cost per unit, less the way to its last stop, <= R"
        ledger.hold("(R1)", claim, excess, task.limit, task.scale)
        cover.update(flow.reach)
    for v in stops:
        ledger.hold("(R1)", "one unit <= the flow that reaches each stop", unit, cover[v], unit)
    value = Fraction(sum(flow.reach[flow.via] for flow in preflows), unit)
    return Point(value, unit, preflows, [])


def of_r2(task: Task, proof: Any, ledger: Ledger) -> Point:
    """A point of (R2) in layers."""
    unit, document, edges = fields(proof["point"], "point", "unit", "chains", "edges")
    integer(unit, "unit", 1)
    chains, (z, length) = read_chains(task, document), _arcs(task, edges)
    need(all(a < b for a, b in z), "edges: the lower node does not come first")
    assigned, total = assignments(task.n, chains), sum(weight for weight, _ in chains)
    for v in clients(task):
        ledger.hold("(R2)", "one unit <= each stop's assignment", unit, assigned[v].total(), unit)
        claim = "one unit <= the flow that joins each stop to its sentinels"
        ledger.hold("(R2)", claim, unit, joined(task.start, v, assigned[v], z, unit), unit)
    budget, fine = task.limit * total, unit * task.scale
    regret = sentinel_regret(task, chains)
    ledger.hold("(R2)", "the point's regret <= R K", regret, budget, fine)
    ledger.hold("(R2)", "the point's edge length <= 1.5 R K", 2 * length, 3 * budget, 2 * fine)
    return Point(Fraction(total, unit), unit, [], chains, length)


def of_tsp(task: Task, proof: Any, ledger: Ledger) -> Point:
    """A point of the form of (R-TSP) that the duals are for."""
    unit, document = fields(proof["point"], "point", "unit", "arcs")
    integer(unit, "unit", 1)
    (arcs, cost), form = _arcs(task, document), proof["form"]
    start, end, (into, out) = task.start, task.node(task.end, "end"), _degrees(arcs)
    network = Network(arcs)
    need(form != "preflow" or not proof["balance"][start], "(P) has no balance row at the start")
    for v in (v for v in range(task.n) if v != start):  # the start's balance follows
        left = into[v] - out[v]
        balanced = left >= 0 if form == "preflow" else left == unit * (v == end)
        need(balanced, f"the flow is out of balance at {task.ids[v]}")
        need(form != "degree" or into[v] == unit, f"not one unit enters {task.ids[v]}")
        reach = network.connectivity(start, v, unit)
        ledger.hold("(R-TSP)", "one unit <= the flow that reaches each node", unit, reach, unit)
    returns = unit * (start == end and task.n > 1)
    need(form != "degree" or into[start] == returns, "the wrong amount enters the start")
    return Point(Fraction(cost, unit) - task.direct[end], unit, [Preflow(end, arcs, cost, {})], [])
