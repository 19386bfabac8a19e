"""The variables in play, and the checker's rows listed over them."""

from dataclasses import dataclass, field
from typing import Any

import numpy as np
from numpy.typing import NDArray

from certroute.model.matrices import Floats, Ints
from certroute.solvers.cycle import row_sums
from certroute.solvers.cycle.model import Model

Key = tuple[Any, ...]
MAX_HELD = 8_000_000  # coefficients in one thread's store of rows


@dataclass(eq=False, slots=True)
class Row:
    """``value . x[index] <= rhs``, with all that a certificate needs to derive it.

    The key is the checker's rule and arguments, a set of nodes as bytes. A rounded row has the
    key ("round", divisor, what makes it unique) and its weighted ``parts``.
    """

    key: Key
    index: Ints
    value: Floats
    rhs: float
    parts: list[tuple["Row", int]] = field(default_factory=list)
    norm: float = 0.0  # no point of the box moves the row's slack further from 0

    def __post_init__(self) -> None:
        self.norm = abs(self.rhs) + float(np.abs(self.value).sum()) + 1.0

    @property
    def equation(self) -> bool:
        return self.key[0] in ("degree", "balance")


def packed(nodes: Ints) -> bytes:
    return nodes.astype(np.int16).tobytes()


def nodes_of(side: bytes) -> Ints:
    return np.frombuffer(side, dtype=np.int16).astype(np.int64)


class Graph:
    """Variable v < size visits node v; variable size + e uses edge e. Only the box changes."""

    def __init__(self, model: Model, tails: Ints, heads: Ints) -> None:
        self.model, self.tails, self.heads = model, tails, heads
        self.count = model.size + len(tails)
        self.lengths = model.distances[tails, heads]
        gains = np.zeros(len(tails)) if model.task.maximise else -self.lengths
        self.objective = np.concatenate([model.rewards, gains])
        self.lower = np.concatenate([model.required, np.zeros(len(tails))])
        self.upper = np.ones(self.count)
        self.index_edges()

    def index_edges(self) -> None:
        """List by node the edges that are not fixed at 0."""
        size = self.model.size
        alive = np.flatnonzero(self.upper[size:])
        here = np.concatenate([self.tails[alive], self.heads[alive]])
        there = np.concatenate([self.heads[alive], self.tails[alive]])
        order = np.argsort(here, kind="stable")
        self.incident = np.column_stack([np.tile(alive + size, 2)[order], there[order]])
        self.starts = np.searchsorted(here[order], np.arange(size + 1))

    def name(self, j: int) -> int:
        """The checker's number for a variable."""
        size = self.model.size
        return j if j < size else size * (int(self.tails[j - size]) + 1) + int(self.heads[j - size])


class Rows:
    """Builds rows, and remembers the recent ones. Every thread has its own."""

    def __init__(self, graph: Graph) -> None:
        self.graph, self.model = graph, graph.model
        self.known: dict[Key, Row] = {}
        self.inner: dict[Key, Row] = {}
        self._held = 0
        self._inside = np.zeros(graph.model.size, dtype=np.int64)
        self._out = np.empty(graph.count + 1, dtype=np.int64)

    def __call__(self, *key: Any) -> Row:
        return self.known.get(key) or self._keep(Row(key, *self._named(*key)))

    def _keep(self, row: Row) -> Row:
        self._held += len(row.index) + 50
        if self._held > MAX_HELD:
            self.known, self.inner, self._held = {}, {}, 0
        self.known[row.key] = row
        return row

    def edges(self, nodes: Ints, crossing: bool) -> Ints:
        graph, out = self.graph, self._out
        return out[
            : row_sums.touching(graph.starts, graph.incident, self._inside, nodes, crossing, out)
        ]

    def _named(self, rule: str, *args: Any) -> tuple[Ints, Floats, float]:
        model, graph = self.model, self.graph
        if rule in ("upper", "lower"):
            sign, side = (1.0, graph.upper) if rule == "upper" else (-1.0, graph.lower)
            return np.array(args), np.array([sign]), sign * side[args[0]]
        if rule == "length":
            alive = np.flatnonzero(graph.upper[model.size :])
            stops = np.flatnonzero(model.stays)
            index = np.concatenate([stops, alive + model.size])
            return index, np.concatenate([model.stays[stops], graph.lengths[alive]]), model.limit
        if rule == "load":
            stops = np.flatnonzero(model.loads)
            return stops, model.loads[stops], model.capacity
        if rule == "edge":
            return _with_node(self.edges(np.array(args), False), 1.0, args[1], -1.0, 0.0)
        if rule in ("degree", "balance"):
            edges = self.edges(np.array(args), True)
            first, final = (model.open and args[0] == end for end in (model.start, model.end))
            if rule == "degree":
                return _with_node(edges, 1.0, args[0], -2.0, -float(first + final))
            leaving = graph.tails[edges - model.size] == args[0]
            return edges.copy(), 2.0 * leaving - 1.0, float(first - final)
        if rule == "branch":
            total, sign, rhs = self(*args[0]), args[1], args[2]
            return total.index, sign * total.value, rhs
        side = nodes_of(args[0])
        if rule in ("count", "visits"):  # the nodes of a set on the route; its stretches there
            inner = self.edges(side, False) if rule == "visits" else side[:0]
            return np.concatenate([side, inner]), np.repeat([1.0, -1.0], [len(side), len(inner)]), 0
        edges = self.edges(side, True)
        closing = float(model.open and (model.start in side) != (model.end in side))
        if rule == "cut":
            return _with_node(edges, -1.0, args[1], 2.0, closing)
        return edges.copy(), np.full(len(edges), -1.0), closing - 2.0

    def side(self, inside: NDArray[np.bool_]) -> bytes:
        """The smaller side of a cut, packed."""
        small = inside if 2 * np.count_nonzero(inside) <= len(inside) else ~inside
        return packed(np.flatnonzero(small))

    def total(self, parts: list[tuple[Row, int]]) -> Floats:
        """The coefficients of a weighted sum of rows."""
        index = np.concatenate([row.index for row, _ in parts])
        value = np.concatenate([row.value for row, _ in parts])
        value *= np.repeat([weight for _, weight in parts], [len(row.index) for row, _ in parts])
        return self.graph.upper * np.bincount(index, value, self.graph.count)

    def rounded(self, parts: list[tuple[Row, int]], divisor: int) -> Row:
        """The Chvatal-Gomory rounding of a sum of rows whose coefficients are small integers."""
        total = np.floor(self.total(parts) / divisor)
        rhs = sum(row.rhs * weight for row, weight in parts) // divisor
        index = np.flatnonzero(total)
        key = ("round", divisor, index.tobytes(), total[index].tobytes(), rhs)
        return self.known.get(key) or self._keep(Row(key, index, total[index], rhs, parts))

    def on_inner_edges(self, row: Row) -> Row:
        """A cut restated on the edges inside its set, and halved; any other row as it is."""
        if row.key[0] not in ("cut", "detour"):
            return row
        if row.key not in self.inner:
            degrees = [(self("degree", v), 1) for v in nodes_of(row.key[1]).tolist()]
            halved = self.rounded([(row, 1), *degrees], 2)
            self.inner[row.key] = halved
        return self.inner[row.key]


def _with_node(
    edges: Ints, on_edges: float, node: int, on_node: float, rhs: float
) -> tuple[Ints, Floats, float]:
    index, value = np.empty(len(edges) + 1, dtype=np.int64), np.full(len(edges) + 1, on_edges)
    index[:-1], index[-1], value[-1] = edges, node, on_node
    return index, value, rhs
