"""The root LP over all pairs of nodes, by pricing, and the sparse graph that it leaves."""

from math import inf

import numpy as np

from certroute.model.matrices import Floats, Ints
from certroute.solvers.cycle import row_sums
from certroute.solvers.cycle.model import Model
from certroute.solvers.cycle.rows import Graph, Row, Rows, nodes_of
from certroute.solvers.cycle.simplex import ROUNDOFF, Duals, Simplex

FIRST_NEIGHBOURS = 10
LOADED_NEIGHBOURS = 4
SAFETY = 1e-6  # of a typical worth: what a fixing leaves for the rounding of its multipliers


def usable_edges(model: Model, tails: Ints, heads: Ints) -> Ints:
    """Number the usable ones of these edges, each once."""
    if model.directed:
        around = model.before[tails] + model.after[heads]
        allowed = ~(model.open & ((heads == model.start) | (tails == model.end)))
    else:
        tails, heads = np.minimum(tails, heads), np.maximum(tails, heads)
        before, after = model.before, model.after
        around = np.minimum(before[tails] + after[heads], before[heads] + after[tails])
        allowed = np.ones(len(tails), dtype=np.bool_)
    lengths = model.distances[tails, heads]
    allowed &= (tails != heads) & (lengths < model.absent) & (around + lengths <= model.cap)
    return np.unique(tails[allowed] * model.size + heads[allowed])


def nearby(model: Model, tour: Ints, neighbours: int) -> Ints:
    near = model.near[:, :neighbours]
    here, there = np.repeat(np.arange(model.size), near.shape[1]), near.ravel()
    last = np.arange(model.size if model.end == model.task.n else 0)
    tails = np.concatenate([here, there, tour[:-1], last])
    heads = np.concatenate([there, here, tour[1:], np.full(len(last), model.end)])
    return usable_edges(model, tails, heads)


def first_graph(model: Model, tour: Ints) -> tuple[Graph, Ints]:
    """Near neighbours and a tour's edges, and the variables to load first."""
    codes = nearby(model, tour, FIRST_NEIGHBOURS)
    loaded = np.searchsorted(codes, nearby(model, tour, LOADED_NEIGHBOURS))
    graph = Graph(model, codes // model.size, codes % model.size)
    return graph, np.concatenate([np.arange(model.size), model.size + loaded])


def first_rows(rows: Rows) -> list[Row]:
    model = rows.model
    rules = ("degree", "balance") if model.directed else ("degree",)
    found = [rows(rule, v) for rule in rules for v in range(model.size)]
    return found + [rows(rule) for rule in model.limits]


class Pricing:
    """Multipliers of named rows, judged against every pair of nodes as the checker will."""

    def __init__(self, model: Model, duals: Duals) -> None:
        self.model, size = model, model.size
        tails, heads = np.zeros(size), np.zeros(size)
        gains = model.rewards * (not duals.ray)
        self.price = float(not model.task.maximise and not duals.ray)
        sets: list[Ints] = [np.empty(0, dtype=np.int64)]
        extras = [0.0]
        bound = 0.0
        for row, weight in zip(duals.rows, duals.weights.tolist(), strict=True):
            rule, *args = row.key
            bound += weight * row.rhs
            if rule == "length":
                self.price += weight
                gains -= weight * model.stays
            elif rule == "load":
                gains -= weight * model.loads
            elif row.equation:
                tails[args[0]] += weight
                heads[args[0]] += weight if rule == "degree" else -weight
            else:
                sets.append(np.array(args) if rule == "edge" else nodes_of(args[0]))
                extras.append(weight if rule == "edge" else 2 * weight)
                if rule != "edge":
                    tails[sets[-1]] -= weight
                    heads[sets[-1]] -= weight
            if rule in ("degree", "edge", "cut"):  # the node's term is the row's last
                gains[row.index[-1]] -= weight * row.value[-1]
        if model.directed and model.open:
            tails[model.end] = heads[model.start] = inf
        nodes = np.concatenate(sets)
        order = np.argsort(nodes, kind="stable")
        self.members = np.repeat(np.arange(len(sets)), [len(s) for s in sets])[order]
        self.starts = np.searchsorted(nodes[order], np.arange(size + 1))
        self.extras = np.concatenate([extras, np.zeros(len(extras))])
        self.ends = np.array([tails, heads, model.before, model.after])
        bound += row_sums.box_maximum(gains, model.required.astype(np.float64), np.ones(size))
        codes, costs, negative = self.cheapest(0.0, 8, 8 * size)
        self.entering = codes[costs < -1e-7 * (1.0 if duals.ray else model.worth_scale)]
        terms = float(np.abs(duals.weights) @ [row.norm for row in duals.rows]) - negative
        terms += (model.rewards.sum() + size * model.worth_scale) * (not duals.ray)
        self.duals = duals._replace(bound=bound - negative + 2 * ROUNDOFF * terms)

    def cheapest(self, cap: float, most: int, room: int) -> tuple[Ints, Floats, float]:
        model = self.model
        out, costs = np.empty((2, room), dtype=np.int64), np.empty(room)
        rules = np.array([self.price, cap, model.cap, model.directed, model.absent])
        sets = self.members, self.extras, self.starts
        count, negative = row_sums.price_pairs(
            model.distances, self.ends, rules, *sets, most, out, costs
        )
        return out[0, :count] * model.size + out[1, :count], costs[:count], negative

    def survivors(self, goal: int, room: int) -> Ints | None:
        """The edges that a route worth more than ``goal`` can use, unless they fill the room."""
        cap = self.duals.bound - (goal + 1) + 2 * margin(self.model, self.duals)
        codes = self.cheapest(cap, self.model.size + 1, room)[0]
        return codes if len(codes) < room else None


def margin(model: Model, duals: Duals) -> float:
    """By how much a fixing must hold, so that it still holds in the certificate's integers."""
    return SAFETY * model.worth_scale + 1e-12 * abs(duals.bound)


def widen(lp: Simplex, codes: Ints, only: bool = False) -> Rows:
    """Put these edges in play; with ``only``, fix all others at 0."""
    model, old = lp.graph.model, lp.graph.tails * lp.graph.model.size + lp.graph.heads
    joined = np.concatenate([old, np.setdiff1d(codes, old)])
    graph = Graph(model, joined // model.size, joined % model.size)
    rows = Rows(graph)
    lp.adopt(graph, [rows(*row.key) for row in lp.rows])
    if only:
        graph.upper[model.size :] = np.isin(joined, codes)
        graph.index_edges()
        lp.set_box(graph.lower.copy(), graph.upper.copy())
    return rows
