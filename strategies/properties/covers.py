"""Steps A1 to A7 on fractional covers by paths, which are far less tidy than an LP's solutions."""

from fractions import Fraction
from itertools import pairwise
from math import ceil
from typing import Any, NamedTuple

import networkx as nx
from hypothesis import strategies as st

from certroute.checker import Task
from certroute.checker.core.routes import regrets, value_of
from certroute.solvers.paper.rounding.buses import Chain, round_chains
from certroute.solvers.paper.rounding.intervals import red_intervals
from certroute.solvers.paper.rounding.paths import split_path
from certroute.strategies.assertions import require
from certroute.strategies.properties.base import Ratios, Scope, at_most, matrix_of, rng_of, samples
from certroute.strategies.sample import Sample


class _Rounded(NamedTuple):
    """``paths`` and ``regret`` are those of the cover, scaled so that each stop is covered once."""

    task: Task
    chains: list[Chain]
    unit: int
    paths: Fraction
    regret: Fraction
    theta: Fraction
    routes: list[list[int]]
    trace: dict[str, Any]

    def served(self) -> dict[int, list[list[int]]]:
        """For each witness and chain, the sentinels in its component to which it is assigned."""
        forest: nx.Graph[int] = nx.empty_graph(self.task.n)
        forest.add_edges_from(self.trace["forest"])
        parts = {w: nx.node_connected_component(forest, w) for w in self.trace["witnesses"]}
        return {
            w: [[g[0] for g in groups if g[0] in part and w in g] for _, groups in self.chains]
            for w, part in parts.items()
        }


def with_stops(scope: Scope) -> st.SearchStrategy[Sample]:
    return samples(scope._replace(min_nodes=2))


def _rounded(sample: Sample) -> _Rounded:
    """Cover the stops several times over, by orders near that of their distances, cut up."""
    task, rng = sample.task(), rng_of(sample)
    matrix, paths, unit = matrix_of(task), [], 0
    for _ in range(rng.randint(1, 6)):
        blur, weight = rng.choice([0, 1, 3, 100]) * max(task.direct) // 4, rng.randint(1, 3)
        stops = [v for v in range(task.n) if v != task.start]
        stops.sort(key=lambda v: task.direct[v] + rng.randint(0, blur))
        pieces = split_path(matrix, [task.start, *stops], rng.randint(1, 3) * task.limit)
        paths += [(weight, piece) for piece in pieces]
        unit += weight
    chains = [Chain(weight, red_intervals(path, task.direct)) for weight, path in paths]
    count = Fraction(sum(weight for weight, _ in paths), unit)
    regret = Fraction(sum(weight * regrets(task, path)[-1] for weight, path in paths), unit)
    theta = rng.choice([Fraction(1, 3), Fraction(1, 2), Fraction(1, 10), Fraction(9, 10)])
    routes, trace = round_chains(matrix, task.start, task.limit, chains, unit, theta)
    return _Rounded(task, chains, unit, count, regret, theta, routes, trace)


def cover_rounding(sample: Sample) -> Ratios:
    task, _, _, count, regret, theta, routes, _ = _rounded(sample)
    most = (6 / (1 - theta) + 1 / theta) * regret / (task.limit or 1) + ceil(count / theta)
    return at_most(value_of(task, routes), most, f"the routes {routes}")


def forest_cost(sample: Sample) -> Ratios:
    run = _rounded(sample)
    cost = sum(run.task.distance(u, v) for u, v in run.trace["forest"])
    return at_most(cost, 3 * run.regret / (1 - run.theta), f"the forest {run.trace['forest']}")


def one_sentinel(sample: Sample) -> Ratios:
    for witness, chains in _rounded(sample).served().items():
        require(all(len(kept) <= 1 for kept in chains), f"witness {witness} is served by {chains}")
    return {}


def acyclic_flow(sample: Sample) -> Ratios:
    run = _rounded(sample)
    served, direct = run.served(), run.task.direct
    for witness, kept in served.items():
        flow = sum(chain.weight for chain, here in zip(run.chains, kept, strict=True) if here)
        require(flow >= run.theta * run.unit, f"witness {witness} has {flow} of {run.unit}")
    for k, (_, groups) in enumerate(run.chains):
        met = [w for group in groups for w in served if group[0] in served[w][k]]
        require(all(direct[a] < direct[b] for a, b in pairwise(met)), f"a chain meets {met}")
    paths = run.trace["paths"]
    require(sum(map(len, paths)) == len(served), f"{paths} do not cross each component once")
    return at_most(len(paths), ceil(run.paths / run.theta), f"the paths {paths}")
