"""Proof kind ``paths``: no fleet's routes beat a bound, by refuting the sum of their paths.

The variables are those of the undirected cycle model, for all the routes together. Each route is
a path between two different ends, so a closed one ends at a copy of the start. A route without a
stop collects nothing, and is left out.
"""

from fractions import Fraction
from typing import Any

from ..core.document import fields, integer, integers, items, need
from ..core.kind import Kind
from ..core.refutation import Row, Tree, unknown
from ..core.task import Task
from .tree import Cycle


class Team(Cycle):
    """The variables and named rows that hold for all routes that together beat ``bound``."""

    def __init__(self, task: Task, bound: int, reach: Any) -> None:
        super().__init__(task, bound, directed=False, apart=True)
        self.ends = {self.start, self.end}
        self.outside = list(map(min, *self.confine(reach)))  # the least time beyond each node
        self.sieve([])

    def usable(self, u: int, v: int, length: int) -> bool:
        return {u, v} != self.ends and super().usable(u, v, length)

    def members(self, value: Any, what: str, ends: int) -> set[int]:
        nodes = set(integers(value, what, 0, self.size - 1))
        need(len(nodes & self.ends) == ends, f"{what}: the set must hold {ends} of the two ends")
        return nodes

    def crossing(self, nodes: set[int]) -> set[int]:
        edges = (edge for v in nodes for edge in self.touching[v])
        return {j for j, u, v in edges if u not in nodes or v not in nodes}

    def row(self, name: str, args: list[Any]) -> Row:
        if name == "fleet":
            end = self.members(items(args, name, 1), name, 1)
            return Row(dict.fromkeys(self.crossing(end), 1), self.task.side.vehicles)
        if name == "through":
            side = self.members(items(args, name, 1)[0], name, 1)
            own, border = self.crossing(side & self.ends), self.crossing(side)
            return Row({j: 1 if j in own else -1 for j in own ^ border}, 0)
        if name == "time":
            stops = self.members(items(args, name, 1)[0], name, 0)
            terms = {v: 2 * self.stays[v] for v in stops if self.stays[v]}
            for j, u, v in (edge for stop in stops for edge in self.touching[stop]):
                terms[j] = 2 * self.lengths[j]
                for beyond in {u, v} - stops:
                    terms[j] += 2 * self.outside[beyond] - self.limit
            return Row(terms, 0)
        if name not in ("better", "edge", "degree", "cut", "detour"):
            raise unknown(name)
        row = super().row(name, args)
        if name not in ("better", "edge"):
            self.members(args if name == "degree" else args[0], name, 0)
        return row


def open_model(task: Task, proof: Any) -> tuple[Team, Tree, Any]:
    """Read a proof up to its steps: return the model, the root of the tree, and the steps."""
    _, bound, reach, steps = fields(proof, "proof", "kind", "bound", "reach", "steps")
    need(task.maximise, f"proof: the kind paths does not apply to {task.problem}")
    need(task.symmetric, "proof: the kind paths needs symmetric distances")
    model = Team(task, integer(bound, "proof bound"), reach)
    return model, Tree(model.box, model.row), steps


def prove(task: Task, proof: Any) -> Fraction:
    """Return the bound that the proof establishes."""
    model, tree, steps = open_model(task, proof)
    tree.refute(steps)
    return Fraction(model.bound)


MODELLED = frozenset({"roads", "stays", "required", "vehicles"})
COVERS = MODELLED | {"capacity", "windows"}  # which only take routes away
KINDS = {"paths": Kind(prove, COVERS, version=2)}
