"""Proof kinds ``tree`` and ``no-route``: refutations of the cycle model of a better route.

A route becomes a cycle. One with a free end gets a dummy last node; one whose ends differ is
closed by an imaginary edge. With N nodes, variable v is 1 if node v is visited, and variable
N + u * N + v is 1 if edge uv (u < v) is used, or the arc from u to v if directed. A
missing road has no variable.
"""

from collections import defaultdict
from collections.abc import Iterator
from contextlib import suppress
from fractions import Fraction
from itertools import compress
from math import gcd
from operator import add, sub
from typing import Any, NamedTuple

from ..core.document import RejectedError, fields, integer, integers, items, need, tagged
from ..core.kind import Kind
from ..core.refutation import Row, Tree, combine, unknown
from ..core.routes import confirm_limits
from ..core.task import Task

MAX_EDGES = 2_000_000
MAX_OPENING = 100_000


class Shape(NamedTuple):
    """A row whose coefficient on edge uv is described, since there can be too many to list.

    It is ``tail`` if u is in ``nodes``, plus ``head`` if v is, plus ``both`` if both are, plus
    ``length`` times the edge's length. ``visits`` has the node terms and the right side.
    """

    visits: Row
    nodes: frozenset[int] = frozenset()
    tail: int = 0
    head: int = 0
    both: int = 0
    length: int = 0


def last_node(task: Task, apart: bool) -> int:
    """The end, or n for a dummy. With ``apart``, a closed route has one too: the start's copy."""
    return task.n if task.end is None or (apart and task.end == task.start) else task.end


class Cycle:
    """The variables and named rows that hold for every route better than ``bound``."""

    def __init__(self, task: Task, bound: int, directed: bool, apart: bool = False) -> None:
        self.task, self.bound, self.directed, self.start = task, bound, directed, task.start
        self.end = last_node(task, apart)
        self.size = size = max(task.n, self.end + 1)
        self.open = self.start != self.end
        self.limit = task.limit if task.maximise else bound - 1 + task.direct[self.end]
        self.stays = task.side.stays + [0] * (size - task.n)
        sure = {self.start, self.end, *task.side.required}
        self.box = {v: (int(v in sure or not task.maximise), 1) for v in range(size)}
        self.origins: list[int] = list(range(task.n))  # the nodes that an edge can leave
        self.reach: tuple[list[int], list[int]] | None = None
        self.touching: list[list[tuple[int, int, int]]] = [[] for _ in range(size)]
        self.lengths: dict[int, int] = {}
        unit = gcd(*task.rewards) or 1
        self.better = Row({v: -r // unit for v, r in enumerate(task.rewards)}, -(bound // unit) - 1)
        # These too are made once, since an opening holds all its rows and may repeat them.
        self.time = Row({v: s for v, s in enumerate(self.stays) if s}, self.limit)
        self.load = Row(dict(enumerate(task.side.loads)), task.side.capacity or 0)

    def distances(self, u: int, first: int = 0) -> list[Any]:
        """None where there is no road. Regret counts neither the direct trip nor the last stay."""
        task = self.task
        free = -task.direct[u] - self.stays[u] if task.problem == "regret" else 0
        to_dummy = free if task.end is None else task.road(u, task.end)
        return task.roads(u, first) + [to_dummy] * (self.size - task.n)

    def confine(self, reach: Any) -> tuple[list[int], list[int]]:
        """Confirm lower bounds on a route's time up to and from each node, its stay in both."""
        sides = items(reach, "reach", 2)
        before, after = (integers(items(side, "reach", self.size), "reach") for side in sides)
        need(before[self.start] == after[self.end] == 0, "reach: an end's own bound is not 0")
        if self.task.problem != "regret":
            self.origins = [u for u in self.origins if before[u] <= self.limit]
        arrivals = list(map(sub, before, self.stays))
        for u in self.origins:
            row, there, onward = self.distances(u), arrivals, after
            if "roads" in self.task.features:
                exists = [d is not None for d in row]
                row, there, onward = (list(compress(x, exists)) for x in (row, there, onward))
            need(max(map(sub, there, row)) <= before[u], f"reach: a shorter way leaves node {u}")
            least = self.stays[u] + min(map(add, onward, row))
            need(least >= after[u], f"reach: node {u} is nearer to the end")
        self.reach = before, after
        return self.reach

    def usable(self, u: int, v: int, length: int) -> bool:
        if self.reach is not None:
            before, after = self.reach
            forth, back = before[u] + after[v], before[v] + after[u]
            if length + (forth if self.directed else min(forth, back)) > self.limit:
                return False
        return u != v and not (self.directed and self.open and (v == self.start or u == self.end))

    def shape(self, name: str, args: list[Any]) -> Shape:
        task, last = self.task, self.size - 1
        if name == "length":
            items(args, name, 0)
            return Shape(self.time, length=1)
        if name == "load" and task.side.capacity is not None:
            items(args, name, 0)
            return Shape(self.load)
        if name == "better" and task.maximise:
            items(args, name, 0)
            return Shape(self.better)
        if name == "degree" or (name == "balance" and self.directed):
            (v,) = integers(items(args, name, 1), name, 0, last)
            first, final = self.open and v == self.start, self.open and v == self.end
            if name == "degree":
                return Shape(Row({v: -2}, -first - final, True), frozenset([v]), 1, 1)
            return Shape(Row({}, first - final, True), frozenset([v]), 1, -1)
        if name == "edge":
            u, v = integers(items(args, name, 2), name, 0, last)
            return Shape(Row({v: -1}, 0), frozenset([u, v]), both=1)
        if name != "cut" and not (name == "detour" and task.maximise):
            raise unknown(name)
        side = frozenset(integers(items(args, name, 1 + (name == "cut"))[0], name, 0, last))
        home = self.start in side
        closing = int(home != (self.end in side))
        if name == "cut":
            v = integer(args[1], name, 0, last)
            need(home != (v in side), f"cut: the set does not part node {v} from the start")
            return Shape(Row({v: 2}, closing), side, -1, -1, 2)
        held = task.reward(side - {task.n})
        near = held if home else sum(task.rewards) - held
        need(near <= self.bound, f"detour: the start's side holds {near}, above {self.bound}")
        return Shape(Row({}, closing - 2), side, -1, -1, 2)

    def edges(self, weighted: list[tuple[Shape, int]], cap: int) -> Iterator[tuple[int, ...]]:
        """Yield (u, v, length, coefficient) for each edge of coefficient at most ``cap``."""
        tails, heads, sets = [0] * self.size, [0] * self.size, [0] * self.size
        extras: list[int] = []
        for shape, weight in weighted:
            bit = 1 << len(extras) if shape.both else 0
            extras += [weight * shape.both] * bool(bit)
            for v in shape.nodes:
                tails[v] += weight * shape.tail
                heads[v] += weight * shape.head
                sets[v] |= bit
        price = sum(weight * shape.length for shape, weight in weighted)
        for u in self.origins:
            first, room = 0 if self.directed else u + 1, cap - tails[u]
            row = self.distances(u, first)
            shared: dict[int, int] = defaultdict(int)
            # ``both`` only adds to a coefficient, so most edges are ruled out without it.
            pairs = enumerate(row, first)
            for v in [v for v, d in pairs if d is not None and heads[v] + price * d <= room]:
                both = rest = sets[u] & sets[v]
                if both not in shared:
                    while rest:
                        shared[both] += extras[rest.bit_length() - 1]
                        rest ^= 1 << rest.bit_length() - 1
                length = row[v - first]
                coefficient = heads[v] + price * length + shared[both]
                if coefficient <= room and self.usable(u, v, length):
                    yield u, v, length, coefficient + tails[u]

    def sieve(self, opening: Any) -> bool:
        """Keep the edges that a weighted sum of rows allows; return False if it allows nothing."""
        integer(len(items(opening, "opening")), "opening: the number of rows", 0, MAX_OPENING)
        pairs = [items(pair, "opening", 2) for pair in opening]
        weighted = [(self.shape(*tagged(row, "opening")), weight) for row, weight in pairs]
        visits = combine(((shape.visits, weight) for shape, weight in weighted), "opening")
        slack = Tree(self.box, self.row).slack(visits)
        slack -= sum(c for *_, c in self.edges(weighted, -1))
        for u, v, length, _ in self.edges(weighted, slack) if slack >= 0 else ():
            need(len(self.box) < MAX_EDGES, f"opening: more than {MAX_EDGES} variables remain")
            j = self.size * (u + 1) + v
            self.box[j], self.lengths[j] = (0, 1), length
            self.touching[u].append((j, u, v))
            self.touching[v].append((j, u, v))
        return slack >= 0

    def row(self, name: str, args: list[Any]) -> Row:
        """A named row, listed over the edges that the opening kept."""
        visits, nodes, tail, head, both, length = self.shape(name, args)
        terms = {**visits.terms, **(self.lengths if length else {})}
        for node in nodes:
            for j, u, v in self.touching[node]:
                if c := (tail + head + both if v in nodes else tail) if u in nodes else head:
                    terms[j] = c
        return visits._replace(terms=terms)


def open_model(task: Task, proof: Any) -> tuple[Cycle, Tree, Any]:
    """Read a proof up to its steps: return the model, the root of the tree, and the steps."""
    names = "kind", "bound", "directed", "reach", "opening", "steps"
    _, bound, directed, reach, opening, steps = fields(proof, "proof", *names)
    need(task.problem != "rvrp", "proof: the kind tree does not apply to rvrp")
    need(type(directed) is bool, "proof: directed is neither true nor false")
    need(directed or task.symmetric, "proof: asymmetric distances need a directed model")
    model = Cycle(task, integer(bound, "proof bound"), directed)
    if reach is not None:
        model.confine(reach)
    tree = Tree(model.box, model.row)
    tree.empty = not model.sieve(opening)
    return model, tree, steps


def short_routes(task: Task) -> Iterator[list[int]]:
    """The feasible closed routes of one or two nodes, which are no cycles."""
    r, needed = task.start, task.side.required if task.maximise else set(range(task.n))
    for v in range(task.n) if task.end == r else ():
        route = [r, r] if v == r else [r, v, r]
        with suppress(RejectedError):
            if needed <= {r, v}:
                confirm_limits(task, route)
                yield route


def prove(task: Task, proof: Any) -> Fraction:
    """Return the bound that the proof establishes."""
    model, tree, steps = open_model(task, proof)
    tree.refute(steps)
    values = [model.bound]
    for route in short_routes(task):
        if task.maximise:
            values.append(task.reward(route))
        else:
            values.append(task.length(route))
    return Fraction(max(values) if task.maximise else min(values))


def longest(task: Task) -> int:
    """No route drives further, since it leaves each node at most once."""
    return sum(max(d or 0 for d in task.roads(u)) for u in range(task.n))


def prove_none(task: Task, proof: Any) -> str:
    """Return why nothing is feasible: no route beats a bound that every route would beat."""
    bound = prove(task, proof)
    if task.maximise:
        need(bound < 0, f"no-route: a route may have the value {bound}")
        stops = len(task.side.required)
        which = f"visits all {stops} required stops and " * (stops > 1)
        return f"no route {which}keeps within all the limits at once"
    most = longest(task) - task.direct[task.node(task.end, "end")]
    need(bound > most, f"no-route: a route may have the value {bound}")
    return "no route along the roads visits every stop exactly once"


MODELLED = frozenset({"roads", "stays", "capacity", "required"})
COVERS = MODELLED | {"windows"}  # which only take routes away, so the rows hold without them
KINDS = {"tree": Kind(prove, COVERS), "no-route": Kind(prove_none, COVERS, version=2)}
