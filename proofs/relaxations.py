"""The LPs of Friggstad and Swamy (IPCO 2017), row for row, and the weakened ones that they warn of.

A flow named ``b`` has a variable ``("x", b, u, v)`` for each arc, and ``("z", b, u)`` for its
connectivity to each node.
"""

from itertools import permutations

from certroute.checker import Task

from .linear import Cuts, Program
from .smt import Term, exact, total


class Flow:
    """One flow on the complete digraph, with its cut rows. ``spanning`` makes each demand 1."""

    def __init__(
        self, program: Program, task: Task, name: str | int, root: int, *, spanning: bool = False
    ) -> None:
        nodes, arcs = range(task.n), list(permutations(range(task.n), 2))
        self.x = {arc: program.variable("x", name, *arc) for arc in arcs}
        self.z = {u: exact(1) if spanning else program.variable("z", name, u) for u in nodes}
        self.inflow = [total(self.x[u, v] for u in nodes if u != v) for v in nodes]
        self.outflow = [total(self.x[u, v] for v in nodes if u != v) for u in nodes]
        self.cost = total(task.distance(*arc) * x for arc, x in self.x.items())
        program.cuts.append(Cuts({arc: ("x", name, *arc) for arc in arcs}, root, self.z))


def _clients(task: Task) -> list[int]:
    return [u for u in range(task.n) if u != task.start]


def _preflow(program: Program, task: Task, name: str | int) -> Flow:
    flow = Flow(program, task, name, task.start)
    for u in _clients(task):
        program.rows[f"preflow {name} at {u}"] = flow.inflow[u] >= flow.outflow[u]
    program.objective += total(task.rewards[u] * flow.z[u] for u in _clients(task))
    return flow


def single_preflow(task: Task, *, through: int | None = None) -> Program:
    """(R-O2): one preflow, named ``"one"``; with ``through``, that node's connectivity is 1."""
    program = Program(maximise=True)
    flow = _preflow(program, task, "one")
    program.rows["budget"] = flow.cost <= task.limit
    program.rows["one unit"] = flow.outflow[task.start] == 1
    if through is not None:
        program.rows["visit"] = flow.z[through] == 1
    return program


def rooted(task: Task, *, restricted: bool = True, pooled: bool = False) -> Program:
    """(R-O), with a preflow named by each guess of the farthest node.

    Without ``restricted`` a preflow may enter nodes beyond its guess. With ``pooled`` the
    preflows share one budget.
    """
    program = Program(maximise=True)
    flows = {v: _preflow(program, task, v) for v in _clients(task)}
    for v, flow in flows.items():
        program.rows[f"value of {v}"] = flow.outflow[task.start] == flow.z[v]
        if not pooled:
            program.rows[f"budget of {v}"] = flow.cost <= task.limit * flow.z[v]
        for u in flows:
            if restricted and task.direct[u] > task.direct[v]:
                program.rows[f"distance restriction of {v} at {u}"] = flow.inflow[u] == 0
    if pooled:
        program.rows["budget"] = total(flow.cost for flow in flows.values()) <= task.limit
    program.rows["one guess"] = total(flow.z[v] for v, flow in flows.items()) == 1
    return program


def point_to_point(task: Task, *, mended: bool) -> Program:
    """(P2P-O), with flows ``"to v"`` and ``"from v"``; ``mended`` fixes z^{vt}_v at 0."""
    assert task.end is not None
    program, nodes, shares = Program(maximise=True), range(task.n), []
    detour = [task.direct[u] + task.distance(u, task.end) for u in nodes]
    rewards = {u: task.rewards[u] for u in nodes if u not in (task.start, task.end)}
    for v in nodes:
        share, flows = program.variable("share", v), []
        for name, source, sink in ((f"to {v}", task.start, v), (f"from {v}", v, task.end)):
            flow = Flow(program, task, name, source)
            _carry(program, flow, name, (source, sink), share)
            for u in nodes:
                if detour[u] > detour[v]:
                    program.rows[f"{name} avoids {u}"] = flow.inflow[u] == 0
            program.objective += total(reward * flow.z[u] for u, reward in rewards.items())
            flows.append(flow)
        program.rows[f"budget of {v}"] = flows[0].cost + flows[1].cost <= task.limit * share
        if mended:
            program.rows[f"mend of {v}"] = flows[1].z[v] == 0
        shares.append(share)
    program.rows["one guess"] = total(shares) == 1
    return program


def _carry(program: Program, flow: Flow, name: str, ends: tuple[int, int], amount: Term) -> None:
    """Send ``amount`` from one end to the other, never into the first or out of the second."""
    (source, sink), rows = ends, program.rows
    rows[f"{name} leaves"] = flow.outflow[source] == amount
    rows[f"{name} arrives"] = flow.inflow[sink] == amount
    rows[f"{name} never returns"] = flow.inflow[source] + flow.outflow[sink] == 0
    for u in flow.z:
        if u not in ends:
            rows[f"{name} is conserved at {u}"] = flow.inflow[u] == flow.outflow[u]


def regret_path(task: Task, *, degrees: bool) -> Program:
    """(R-TSP), with one flow named ``"path"``; ``degrees`` makes every node's degree 1."""
    program, direct = Program(maximise=False), task.direct
    flow = Flow(program, task, "path", task.start, spanning=True)
    program.objective = flow.cost + total(
        (direct[u] - direct[v]) * x for (u, v), x in flow.x.items()
    )
    for v in range(task.n):
        surplus = int(v == task.end) - int(v == task.start)
        program.rows[f"balance at {v}"] = flow.inflow[v] - flow.outflow[v] == surplus
        if degrees:
            program.rows[f"degree at {v}"] = flow.inflow[v] == int(v != task.start)
    return program
