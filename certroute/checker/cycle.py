"""Proof kind ``tree``: no route beats a bound, by refuting the cycle model of a better one.

A route becomes a cycle. One with a free end gets a dummy last node; one whose ends differ is
closed by an imaginary edge. With N nodes, variable v is 1 if node v is visited, and variable
N + u * N + v counts the uses of edge uv (u < v), or of the arc from u to v if asymmetric.
"""

from collections import defaultdict
from collections.abc import Iterator
from fractions import Fraction
from typing import Any, NamedTuple

from .document import fields, integer, integers, items, need, tagged
from .task import Task
from .tree import Row, Tree, combine, unknown

MAX_EDGES = 2_000_000


class Shape(NamedTuple):
    """A row whose coefficient on edge uv is described, since there can be too many to list.

    It is ``length`` times the edge's length, plus 1 if ``inside`` holds both ends, plus ``tail``
    if u is ``node``, plus ``head`` if v is. ``visits`` has the node terms and the right side.
    """

    visits: Row
    inside: frozenset[int] = frozenset()
    length: int = 0
    node: int = 0
    tail: int = 0
    head: int = 0


class Cycle:
    """The variables and named rows that hold for every route better than ``bound``."""

    def __init__(self, task: Task, bound: int) -> None:
        self.task, self.bound, self.start = task, bound, task.start
        self.end = task.n if task.end is None else task.end
        self.size = task.n + (task.end is None)
        self.open = self.start != self.end
        self.limit = task.limit if task.maximise else bound - 1 + task.direct[self.end]
        self.box = {
            v: (int(v in (self.start, self.end) or not task.maximise), 1) for v in range(self.size)
        }
        self.leaving: list[dict[int, int]] = [{} for _ in range(self.size)]  # head: length
        self.entering: list[list[int]] = [[] for _ in range(self.size)]

    def shape(self, name: str, args: list[Any]) -> Shape:
        task, last = self.task, self.size - 1
        if name == "length":
            items(args, name, 0)
            return Shape(Row({}, self.limit), length=1)
        if name == "better" and task.maximise:
            items(args, name, 0)
            return Shape(Row({v: -r for v, r in enumerate(task.rewards)}, -self.bound - 1))
        if name == "degree" or (name == "balance" and not task.symmetric):
            v = integer(items(args, name, 1)[0], name, 0, last)
            first, final = self.open and v == self.start, self.open and v == self.end
            if name == "degree":
                return Shape(Row({v: -2}, -first - final, True), node=v, tail=1, head=1)
            return Shape(Row({}, first - final, True), node=v, tail=1, head=-1)
        if name != "cut" and not (name == "detour" and task.maximise):
            raise unknown(name)
        inside = frozenset(integers(items(args, name, 1 + (name == "cut"))[0], name, 0, last))
        terms, home = dict.fromkeys(inside, -1), self.start in inside
        closing = int(self.open and home and self.end in inside)
        if name == "cut":
            v = integer(args[1], name, 0, last)
            need(home != (v in inside), f"cut: the set does not part node {v} from the start")
            return Shape(Row({**terms, v: terms.get(v, 0) + 1}, -closing), inside)
        held = sum(task.rewards[v] for v in inside if v < task.n)
        near = held if home else sum(task.rewards) - held
        need(near <= self.bound, f"detour: the start's side holds {near}, above {self.bound}")
        return Shape(Row(terms, -closing - 1), inside)

    def variable(self, u: int, v: int) -> int:
        return self.size * (u + 1) + v

    def most(self, u: int, v: int) -> int:
        """How often a route can use an edge."""
        if self.task.symmetric:
            return 2 if not self.open and self.start in (u, v) else 1
        return int(not self.open or (v != self.start and u != self.end))

    def edges(self, weighted: list[tuple[Shape, int]], cap: int) -> Iterator[tuple[int, ...]]:
        """Yield (u, v, length, coefficient) for each edge whose coefficient is at most ``cap``."""
        task, size = self.task, self.size
        tails, heads, sets = [0] * size, [0] * size, [0] * size
        for i, (shape, weight) in enumerate(weighted):
            tails[shape.node] += weight * shape.tail
            heads[shape.node] += weight * shape.head
            for v in shape.inside:
                sets[v] |= 1 << i
        price = sum(weight * shape.length for shape, weight in weighted)
        for u in range(task.n):
            first, room = u + 1 if task.symmetric else 0, cap - tails[u]
            row = task.row(u, first)
            row += [-task.direct[u] * (task.problem == "regret")] * (size - task.n)
            shared: dict[int, int] = defaultdict(int)
            # The sets only add to a coefficient, so most edges are ruled out without them.
            for v in [v for v, d in enumerate(row, first) if heads[v] + price * d <= room]:
                both = rest = sets[u] & sets[v]
                if both not in shared:
                    while rest:
                        shared[both] += weighted[rest.bit_length() - 1][1]
                        rest ^= 1 << rest.bit_length() - 1
                coefficient = heads[v] + price * row[v - first] + shared[both]
                if coefficient <= room and u != v:
                    yield u, v, row[v - first], coefficient + tails[u]

    def sieve(self, opening: Any) -> bool:
        """Keep the edges that a weighted sum of rows allows; return False if it allows nothing."""
        pairs = [items(pair, "opening", 2) for pair in items(opening, "opening")]
        weighted = [(self.shape(*tagged(row, "opening")), weight) for row, weight in pairs]
        slack = Tree(self.box, self.row).slack(
            combine(((s.visits, w) for s, w in weighted), "opening")
        )
        slack -= sum(c * self.most(u, v) for u, v, _, c in self.edges(weighted, -1))
        for u, v, length, _ in self.edges(weighted, slack) if slack >= 0 else ():
            need(len(self.box) < MAX_EDGES, f"opening: more than {MAX_EDGES} variables remain")
            self.box[self.variable(u, v)] = (0, self.most(u, v))
            self.leaving[u][v] = length
            self.entering[v].append(u)
        return slack >= 0

    def row(self, name: str, args: list[Any]) -> Row:
        """A named row, listed over the edges that the opening kept."""
        shape, edge = self.shape(name, args), self.variable
        terms, inside, node = dict(shape.visits.terms), shape.inside, shape.node
        terms.update((edge(u, v), 1) for u in inside for v in self.leaving[u] if v in inside)
        if shape.length:
            for u, heads in enumerate(self.leaving):
                terms.update((edge(u, v), length) for v, length in heads.items())
        if shape.tail:
            terms.update((edge(node, v), shape.tail) for v in self.leaving[node])
            terms.update((edge(u, node), shape.head) for u in self.entering[node])
        return shape.visits._replace(terms=terms)


def prove(task: Task, proof: Any) -> Fraction:
    """Return the bound that the proof establishes."""
    _, bound, opening, steps = fields(proof, "proof", "kind", "bound", "opening", "steps")
    need(task.problem != "rvrp", "proof: the kind tree does not apply to rvrp")
    model = Cycle(task, integer(bound, "proof bound"))
    possible = model.sieve(opening)
    tree = Tree(model.box, model.row)
    tree.empty = not possible
    tree.refute(steps)
    # The tour that never leaves the start is the one route that is no cycle.
    if task.maximise:
        return Fraction(max(bound, task.rewards[task.start]))
    return Fraction(bound if task.n > 1 else min(bound, 0))
