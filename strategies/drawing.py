"""The strategies. Each is valid by construction, and none filters."""

from collections.abc import Sequence
from fractions import Fraction
from itertools import accumulate, pairwise
from typing import Any, NamedTuple

from hypothesis import strategies as st

from certroute.checker.core.task import PROBLEMS
from certroute.errors import InputError
from certroute.model.options import NEEDS
from certroute.strategies.kinds import KINDS, METRICS, Matrix, chosen
from certroute.strategies.oracle import best_routes
from certroute.strategies.sample import Sample, plain

Names = str | Sequence[str]
Distances = list[list[Any]]

_EXACT_BREAKPOINTS = 10  # up to this size, the dynamic program is quick enough for every draw


class RootedPath(NamedTuple):
    """A metric, and a path in it that begins at node 0 and repeats no node."""

    matrix: Distances
    path: list[int]


class _Drawn(NamedTuple):
    matrix: Matrix
    unit: int
    extras: list[Any]

    def number(self, steps: int) -> Any:
        return plain(Fraction(steps, self.unit))

    def distances(self) -> Distances:
        return [[self.number(d) for d in row] for row in self.matrix]


def _check_sizes(min_nodes: int, max_nodes: int) -> None:
    if type(min_nodes) is not int or type(max_nodes) is not int or not 1 <= min_nodes <= max_nodes:
        raise InputError(f"need 1 <= min_nodes <= max_nodes, not {min_nodes!r} and {max_nodes!r}")


def _graphs(
    kinds: Names | None, min_nodes: int, max_nodes: int, extra: st.SearchStrategy[Any]
) -> st.SearchStrategy[_Drawn]:
    """Matrices with one ``extra`` for each node, which is deleted along with the node."""
    _check_sizes(min_nodes, max_nodes)

    def of_kind(name: str) -> st.SearchStrategy[_Drawn]:
        kind = KINDS[name]

        def measured(drawn: tuple[list[tuple[Any, Any]], int]) -> _Drawn:
            (sites, extras), size = map(list, zip(*drawn[0], strict=True)), drawn[1]
            return _Drawn(kind.measure(sites, size), size if kind.decimal else 1, extras)

        nodes = st.lists(st.tuples(kind.nodes, extra), min_size=min_nodes, max_size=max_nodes)
        return st.tuples(nodes, st.sampled_from(kind.sizes)).map(measured)

    names = chosen(list(METRICS) if kinds is None else kinds, list(KINDS), "kind of distances")
    return st.one_of([of_kind(name) for name in names])


def metrics(
    *, kinds: Names | None = None, min_nodes: int = 2, max_nodes: int = 8
) -> st.SearchStrategy[Distances]:
    """Symmetric matrices that obey the triangle inequality exactly; two nodes may coincide.

    Parameters
    ----------
    kinds : str or sequence of str, optional
        Of ``line``, ``grid``, ``plane``, ``tree``, ``graph``, ``ties``, ``coincident``,
        ``clustered``, ``huge`` and ``tiny``; by default all. Only ``tiny`` has fractions.
    min_nodes, max_nodes : int
    """
    names = chosen(list(METRICS) if kinds is None else kinds, list(METRICS), "kind of metric")
    return _graphs(names, min_nodes, max_nodes, st.none()).map(_Drawn.distances)


def near_metrics(*, min_nodes: int = 2, max_nodes: int = 8) -> st.SearchStrategy[Matrix]:
    """Symmetric integer matrices within 1 of a metric in each entry, as rounding leaves them."""
    return _graphs("near-metric", min_nodes, max_nodes, st.none()).map(_Drawn.distances)


def asymmetric_matrices(*, min_nodes: int = 2, max_nodes: int = 8) -> st.SearchStrategy[Matrix]:
    """Integer matrices with no rule but a zero diagonal and no negative entry."""
    return _graphs("asymmetric", min_nodes, max_nodes, st.none()).map(_Drawn.distances)


def rooted_paths(
    *, kinds: Names | None = None, min_nodes: int = 2, max_nodes: int = 8
) -> st.SearchStrategy[RootedPath]:
    """Pairs ``(matrix, path)``: a metric as from :func:`metrics`, and a simple path from node 0."""

    def walked(drawn: _Drawn) -> RootedPath:
        stops = [v for v, rank in enumerate(drawn.extras) if v and rank < max_nodes]
        return RootedPath(drawn.distances(), [0, *sorted(stops, key=drawn.extras.__getitem__)])

    names = chosen(list(METRICS) if kinds is None else kinds, list(METRICS), "kind of metric")
    _check_sizes(min_nodes, max_nodes)
    return _graphs(names, min_nodes, max_nodes, st.integers(0, max_nodes)).map(walked)


def preflows(*, min_nodes: int = 2, max_nodes: int = 8) -> st.SearchStrategy[Matrix]:
    """Integer matrices of arc flows in which no node but 0 sends more than it receives.

    Each is a weighted sum of walks from node 0 and of closed walks, as every preflow is.
    """
    _check_sizes(min_nodes, max_nodes)

    def summed(drawn: tuple[int, list[tuple[list[int], bool, int]]]) -> Matrix:
        n, walks = drawn
        flow = [[0] * n for _ in range(n)]
        for nodes, closed, weight in walks:
            for u, v in pairwise(v % n for v in (nodes[-1] if closed else 0, *nodes)):
                flow[u][v] += weight * (u != v)
        return flow

    nodes = st.lists(st.integers(0, max_nodes - 1), min_size=1, max_size=max_nodes)
    walks = st.lists(st.tuples(nodes, st.booleans(), st.integers(1, 12)), max_size=2 * max_nodes)
    return st.tuples(st.integers(min_nodes, max_nodes), walks).map(summed)


def _needed(problem: str, matrix: Matrix, stops: list[int]) -> int:
    """The least limit that admits a short route through the stops, found by cheapest insertion."""

    def needs(middle: list[int]) -> int:
        route = [0, *middle, *{"tour": [0], "p2p": [len(matrix) - 1]}.get(problem, [])]
        rides = list(accumulate((matrix[u][v] for u, v in pairwise(route)), initial=0))
        late = [ride - matrix[0][v] for ride, v in zip(rides, route, strict=True)]
        return {"regret": late[-1], "rvrp": max(late)}.get(problem, rides[-1])

    order: list[int] = []
    for v in stops:
        order = min(([*order[:i], v, *order[i:]] for i in range(len(order) + 1)), key=needs)
    return needs(order)


def _posed(problem: str, drawn: _Drawn, beside: int, share: int, infeasible: bool) -> Sample:
    """Take what a route through the chosen stops needs, or a share of that, as the limit."""
    matrix, last = drawn.matrix, len(drawn.matrix) - 1
    end = last if "end" in NEEDS[problem] else None
    if problem == "tsp-path":
        return Sample.of(problem, drawn.distances(), end=end)
    rewards = None if problem == "rvrp" else [reward for reward, _ in drawn.extras]
    stops = [v for v, (_, skip) in enumerate(drawn.extras) if not skip and v not in (0, end)]
    least = matrix[0][last] if problem == "p2p" and not infeasible else 0
    option, limit = NEEDS[problem][0], max(least, _needed(problem, matrix, stops) * share // 8)
    if share == 8 and problem != "rvrp" and len(matrix) <= _EXACT_BREAKPOINTS:
        task = Sample.of(problem, matrix, rewards, end=end, **{option: limit}).task()
        for route in best_routes(task) or []:
            limit = max(0, task.length(route) - task.direct[route[-1]] * (problem == "regret"))
    limits = {option: drawn.number(max(least, limit + beside))}
    return Sample.of(problem, drawn.distances(), rewards, end=end, **limits)


def instances(
    problem: Names | None = None,
    *,
    kinds: Names | None = None,
    min_nodes: int = 2,
    max_nodes: int = 8,
    rewards: st.SearchStrategy[Any] | None = None,
    allow_infeasible: bool = False,
) -> st.SearchStrategy[Sample]:
    """Instances whose limit is mostly on a breakpoint, or one step to either side of it.

    A breakpoint is the least limit at which some optimum is reached; for ``rvrp`` and above ten
    nodes, at which some short route fits. Node 0 is the start, and the last node is the end.

    Parameters
    ----------
    problem : str or sequence of str, optional
        Of ``rooted``, ``regret``, ``p2p``, ``tour``, ``rvrp`` and ``tsp-path``; by default all.
    kinds : str or sequence of str, optional
        Those of :func:`metrics`, which are the default, and ``near-metric``, ``non-metric`` and
        ``asymmetric``.
    min_nodes, max_nodes : int
        The assertions that need an optimum take at most 16 nodes.
    rewards : strategy, optional
        Draws each node's reward; by default an integer from 0 to 20.
    allow_infeasible : bool
        Whether the budget of a ``p2p`` instance may be too small to reach the end.
    """
    problems = chosen(PROBLEMS if problem is None else problem, PROBLEMS, "problem")
    extra = st.tuples(st.integers(0, 20) if rewards is None else rewards, st.booleans())
    graphs = _graphs(kinds, min_nodes, max_nodes, extra)
    beside = st.sampled_from([0, -1, 1, -1])  # a route that just fails to fit shows the most faults
    eighths = st.sampled_from([8] * 15 + [7, 5, 3, 1, 12])
    parts = st.tuples(st.sampled_from(problems), graphs, beside, eighths, st.just(allow_infeasible))
    return parts.map(lambda drawn: _posed(*drawn))
