"""The strategies. Each is valid by construction, and none filters."""

from collections.abc import Callable, Sequence
from itertools import pairwise
from typing import Any, NamedTuple

from hypothesis import strategies as st

from certroute.checker.core.task import PROBLEMS
from certroute.errors import InputError
from certroute.strategies.generating import REWARDS, rewarded, scattered
from certroute.strategies.kinds import (
    KINDS,
    METRICS,
    Matrix,
    chosen,
    combination,
    constraints_named,
    usable,
)
from certroute.strategies.posing import FEW, TURNS, Drawn, Knobs, Traits, posed
from certroute.strategies.sample import CONSTRAINTS, Sample

Names = str | Sequence[str]
Distances = list[list[Any]]

_BLOCK = 8  # nodes that Hypothesis can drop in one step


class RootedPath(NamedTuple):
    """A metric, and a path in it that begins at node 0 and repeats no node."""

    matrix: Distances
    path: list[int]


def _check_sizes(min_nodes: int, max_nodes: int) -> None:
    if type(min_nodes) is not int or type(max_nodes) is not int or not 1 <= min_nodes <= max_nodes:
        raise InputError(f"need 1 <= min_nodes <= max_nodes, not {min_nodes!r} and {max_nodes!r}")


def _node_by_node(
    name: str, min_nodes: int, max_nodes: int, extra: st.SearchStrategy[Any]
) -> st.SearchStrategy[Drawn]:
    """Each node's ``extra`` is deleted along with it."""
    kind = KINDS[name]

    def measured(drawn: tuple[list[tuple[Any, Any]], int]) -> Drawn:
        (sites, extras), size = map(list, zip(*drawn[0], strict=True)), drawn[1]
        return Drawn(kind.measure(sites, size), size if kind.decimal else 1, extras)

    nodes = st.lists(st.tuples(kind.nodes, extra), min_size=min_nodes, max_size=max_nodes)
    return st.tuples(nodes, st.sampled_from(kind.sizes)).map(measured)


def _graphs(
    kinds: Names | None,
    min_nodes: int,
    max_nodes: int,
    extra: st.SearchStrategy[Any] | None = None,
    extra_of: Callable[[Traits], Any] = lambda _: None,
) -> st.SearchStrategy[Drawn]:
    """Matrices with an ``extra`` for each node; on many nodes ``extra_of`` its traits.

    Many nodes come from a size and a seed. Each has a byte that drops it if it is 0, which is rare
    until Hypothesis shrinks: first the size, by bisection, then whole blocks, then single nodes.
    """
    _check_sizes(min_nodes, max_nodes)
    names = chosen(list(METRICS) if kinds is None else kinds, list(KINDS), "kind of distances")
    sizes, each = (min_nodes, min(max_nodes, FEW)), st.none() if extra is None else extra
    few = st.one_of([_node_by_node(name, *sizes, each) for name in names if min_nodes <= FEW])
    if max_nodes <= FEW:
        return few
    block, seeds = st.binary(min_size=_BLOCK, max_size=_BLOCK), st.binary(min_size=2, max_size=2)

    @st.composite
    def any_size(draw: st.DrawFn) -> Drawn:
        n = draw(st.sampled_from(range(min_nodes, max_nodes + 1)))
        if n <= FEW:
            return draw(few)
        name, seed = draw(st.sampled_from(names)), int.from_bytes(draw(seeds))
        marks = b"".join(draw(block) for _ in range(0, n, _BLOCK)) if n > min_nodes else bytes(n)
        kept = {0, *(v for v in range(n) if marks[v])}
        spare = [v for v in range(n) if v not in kept][: max(0, min_nodes - len(kept))]
        drawn = scattered(name, seed, sorted([*kept, *spare]))
        return drawn._replace(extras=list(map(extra_of, drawn.extras)))

    return any_size()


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
    return _graphs(names, min_nodes, max_nodes).map(Drawn.distances)


def near_metrics(*, min_nodes: int = 2, max_nodes: int = 8) -> st.SearchStrategy[Matrix]:
    """Symmetric integer matrices within 1 of a metric in each entry, as rounding leaves them."""
    return _graphs("near-metric", min_nodes, max_nodes).map(Drawn.distances)


def asymmetric_matrices(*, min_nodes: int = 2, max_nodes: int = 8) -> st.SearchStrategy[Matrix]:
    """Integer matrices with no rule but a zero diagonal and no negative entry."""
    return _graphs("asymmetric", min_nodes, max_nodes).map(Drawn.distances)


def rooted_paths(
    *, kinds: Names | None = None, min_nodes: int = 2, max_nodes: int = 8
) -> st.SearchStrategy[RootedPath]:
    """Pairs ``(matrix, path)``: a metric as from :func:`metrics`, and a simple path from node 0."""

    def walked(drawn: Drawn) -> RootedPath:
        stops = [v for v, rank in enumerate(drawn.extras) if v and rank < max_nodes]
        return RootedPath(drawn.distances(), [0, *sorted(stops, key=drawn.extras.__getitem__)])

    names = chosen(list(METRICS) if kinds is None else kinds, list(METRICS), "kind of metric")
    _check_sizes(min_nodes, max_nodes)
    ranks = st.integers(0, max_nodes)
    return _graphs(names, min_nodes, max_nodes, ranks, lambda t: t.key % (max_nodes + 1)).map(
        walked
    )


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


def _problems(problem: Names | None, constraints: Names | None) -> list[str]:
    """The problems asked for; if none is, then those that can have one of the constraints."""
    problems = chosen(PROBLEMS if problem is None else problem, PROBLEMS, "problem")
    names = constraints_named(constraints)
    for name in [constraints] if isinstance(constraints, str) else constraints or ():
        if name in CONSTRAINTS and not set(problems) & set(CONSTRAINTS[name]):
            raise InputError(f"only {', '.join(CONSTRAINTS[name])} can have the constraint {name}")
    return [each for each in problems if problem or "none" in names or usable(names, each)]


def instances(
    problem: Names | None = None,
    *,
    kinds: Names | None = None,
    min_nodes: int = 2,
    max_nodes: int = 8,
    rewards: st.SearchStrategy[Any] | None = None,
    allow_infeasible: bool = False,
    constraints: Names | None = None,
) -> st.SearchStrategy[Sample]:
    """Instances whose limits are mostly on a breakpoint, or one step to either side of it.

    A breakpoint is the least limit at which some optimal routes fit; above ten nodes, some short
    ones. Node 0 is the start, and the last node is the end.

    Parameters
    ----------
    problem : str or sequence of str, optional
        Of ``rooted``, ``regret``, ``p2p``, ``tour``, ``rvrp`` and ``tsp-path``; by default all.
    kinds : str or sequence of str, optional
        Those of :func:`metrics`, which are the default, and ``near-metric``, ``non-metric``,
        ``asymmetric`` and ``streets``.
    min_nodes, max_nodes : int
    rewards : strategy, optional
        Draws each node's reward; by default an integer from 0 to 20.
    allow_infeasible : bool
        Whether an instance may have no solution.
    constraints : str or sequence of str, optional
        Of ``capacity``, ``stays``, ``max-ride``, ``inbound``, ``vehicles``, ``windows``,
        ``required`` and ``roads``, or ``all``. An instance has any combination of those that its
        problem can have. By default there are none.
    """
    problems, names = _problems(problem, constraints), constraints_named(constraints)
    count, sided, many = len(Traits._fields), names != ["none"], max_nodes > FEW
    traits = st.binary(min_size=count, max_size=count) if sided else st.tuples(st.booleans())
    reward = st.integers(0, max(REWARDS)) if rewards is None else rewards
    extra = st.tuples(reward, traits.map(lambda drawn: Traits(*drawn)))
    graphs = _graphs(kinds, min_nodes, max_nodes, extra, lambda traits: (None, traits))
    turned = list(TURNS)[: None if sided else 2 + many]
    knobs = st.tuples(*(st.sampled_from(TURNS[name]) for name in turned))
    bits = st.tuples(*(st.booleans() for _ in CONSTRAINTS if sided))
    palette = st.lists(rewards, min_size=1) if many and rewards is not None else st.just(REWARDS)

    def pose(parts: tuple[str, Any, Drawn, Any, Sequence[Any]]) -> Sample:
        name, picks, drawn, turns, palette = parts
        extras = [rewarded(t, palette) if own is None else (own, t) for own, t in drawn.extras]
        side = combination(names, name, sum(bit << place for place, bit in enumerate(picks)))
        return posed(name, drawn._replace(extras=extras), side, Knobs(*turns), allow_infeasible)

    return st.tuples(st.sampled_from(problems), bits, graphs, knobs, palette).map(pose)
