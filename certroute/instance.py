"""An instance as users give it, and the task in integers that it stands for."""

from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import dataclass, replace
from decimal import Decimal
from fractions import Fraction
from math import lcm
from typing import Any, SupportsFloat, TypedDict, Unpack

from certroute import convert
from certroute.checker import Task
from certroute.convert import Id
from certroute.decimals import common_unit
from certroute.distances import Distances, Layout, Matrix, Plane, layout_of, measured, rule_named
from certroute.errors import InputError
from certroute.goal import Goal

Number = int | float | str | Decimal | Fraction | SupportsFloat
DIAGONAL_WARNING = "the matrix has entries other than 0 on its diagonal; they are ignored"


class Options(TypedDict, total=False):
    """The keywords of :meth:`Instance.with_options`."""

    problem: str | None
    budget: Number | None
    regret: Number | None
    start: Any
    end: Any
    closure: bool | None


@dataclass(frozen=True, eq=False, repr=False, kw_only=True)
class Instance:
    """Nodes, distances and rewards, with the problem to solve on them. Immutable.

    Make one with :func:`certroute.read` or a ``from_`` method. Every number is kept exactly; a
    float stands for the decimal that it prints as, so 0.1 + 0.2 fits in a budget of 0.3.

    Attributes
    ----------
    name : str
    ids : tuple of int or str
        The nodes as the input names them; numbers from 1 where it names none.
    layout : Layout or None
        Positions for drawing: ``layout.points``, longitude first if ``layout.geographic``.
    warnings : tuple of str
        What the input holds that is not modelled, and what had to be assumed.
    """

    name: str
    ids: tuple[Id, ...]
    layout: Layout | None = None
    warnings: tuple[str, ...] = ()
    _distances: Distances
    _rewards: tuple[Fraction, ...] | None = None
    _depots: frozenset[int] = frozenset()
    _goal: Goal = Goal()  # noqa: RUF009 (it is frozen)
    _source: str | None = None

    @classmethod
    def from_coordinates(
        cls,
        points: Any,
        rewards: Any = None,
        *,
        distance: str = "euclidean",
        ids: Any = None,
        name: str = "instance",
        **options: Unpack[Options],
    ) -> "Instance":
        """Make an instance from points.

        Parameters
        ----------
        points : array_like, shape (n, 2)
            x and y; latitude and longitude, in that order, for ``haversine`` and ``GEO``.
        rewards : array_like or mapping from ids, optional
            By default 1 for every node but the start.
        distance : str
            ``euclidean`` or ``manhattan`` (rounded up at nine decimals), ``haversine`` (whole
            metres), or a TSPLIB rule such as ``EUC_2D``.
        ids : sequence of int or str, optional
        name : str
        **options
            As for :meth:`with_options`.
        """
        rule = rule_named(distance)
        exact = convert.points_of(points, rule)
        made = cls._of(measured(exact, rule), rewards, ids, name)
        return replace(made, layout=layout_of(exact, rule)).with_options(**options)

    @classmethod
    def from_matrix(
        cls,
        matrix: Any,
        rewards: Any = None,
        *,
        ids: Any = None,
        name: str = "instance",
        **options: Unpack[Options],
    ) -> "Instance":
        """Make an instance in which ``matrix[u][v]`` is the distance from ``u`` to ``v``.

        The matrix is used as given: it need be neither symmetric nor metric. Its diagonal is
        ignored. The other parameters are those of :meth:`from_coordinates`.
        """
        distances = convert.matrix_of(matrix)
        warnings = (DIAGONAL_WARNING,) if distances.had_diagonal else ()
        made = cls._of(distances, rewards, ids, name)
        return replace(made, warnings=warnings).with_options(**options)

    @classmethod
    def from_graph(
        cls,
        graph: Any,
        *,
        weight: str | None = "weight",
        reward: str | None = "reward",
        name: str | None = None,
        **options: Unpack[Options],
    ) -> "Instance":
        """Make an instance whose distances are those of shortest paths in a NetworkX graph.

        Parameters
        ----------
        graph : networkx.Graph
            Directed or not; every node must reach every other. Its nodes are the ids (as text,
            unless they are integers), and its first node is the default start.
        weight : str or None
            The edge attribute that holds lengths. With None, or if no edge has a ``weight``,
            each edge counts 1.
        reward : str or None
            The node attribute that holds rewards, 0 where it is missing. With None, or if no
            node has a ``reward``, every node but the start is worth 1.
        name : str, optional
            By default the graph's own.
        **options
            As for :meth:`with_options`.
        """
        distances = convert.graph_distances(graph, weight)
        rewards = convert.graph_rewards(graph, reward)
        made = cls._of(distances, rewards, list(graph), name or graph.name or "instance")
        return made.with_options(**options)

    @classmethod
    def from_task(cls, task: Task) -> "Instance":
        """The instance that a checker's task, such as a certificate's, is about."""
        distances: Distances
        layout = None
        if task.matrix:
            distances = Matrix([list(row) for row in task.matrix], task.scale)
        else:
            unit = task.point_scale
            distances = Plane(task.rule, task.points, unit)
            layout = Layout(tuple((x / unit, y / unit) for x, y in task.points))
        limit = Fraction(task.limit, task.scale)
        goal = Goal(task.problem, start=task.start, closure=task.closure)
        goal = replace(
            goal,
            budget=limit if goal.uses("budget") else None,
            regret=limit if goal.uses("regret") else None,
            end=task.end if goal.uses("end") else None,
        )
        return cls(
            name=task.name,
            ids=tuple(task.ids),
            layout=layout,
            _distances=distances,
            _rewards=tuple(Fraction(reward, task.reward_scale) for reward in task.rewards),
            _goal=goal,
        )

    @classmethod
    def _of(cls, distances: Distances, rewards: Any, ids: Any, name: str) -> "Instance":
        nodes = convert.ids_of(ids, distances.n)
        values = convert.rewards_of(rewards, nodes)
        name = convert.text_of(name, "the name")
        return cls(name=name, ids=nodes, _distances=distances, _rewards=values)

    def with_options(
        self,
        *,
        problem: str | None = None,
        budget: Number | None = None,
        regret: Number | None = None,
        start: Any = None,
        end: Any = None,
        closure: bool | None = None,
    ) -> "Instance":
        """Return a copy that asks another question. None keeps what is set.

        Parameters
        ----------
        problem : {"rooted", "regret", "p2p", "tour", "rvrp", "tsp-path"}, optional
            Where none is named, a budget means ``tour``, a budget and an end ``p2p``, and a
            regret alone ``rvrp``. An earlier limit or end that it does not use is set aside.
        budget, regret : number, optional
            The limit on a route's length, or on regret, in the units of the distances.
        start, end : id, optional
            The text ``"7"`` finds the id 7.
        closure : bool, optional
            Whether to replace each distance by that of the shortest path.

        Raises
        ------
        InputError
            If a value is bad, or the problem has no use for an option of this call.
        """
        limits = {"budget": budget, "regret": regret, "start": start, "end": end}
        with self._naming_source():
            goal = self._goal.changed(self.ids, problem=problem, closure=closure, **limits)
        return replace(self, _goal=goal)

    def task(self) -> Task:
        """The problem in integers, on the least scale; it depends on input and options alone.

        Raises
        ------
        InputError
            If the problem's budget, regret or end is missing.
        """
        goal, rewards = self._goal, self.rewards
        with self._naming_source():
            problem, limit = goal.settled()
            distances = self._distances.closed if goal.closure else self._distances
            reward_scale = common_unit({reward.denominator for reward in rewards})
        scale = lcm(distances.scale, limit.denominator)
        return Task(
            {
                "name": self.name,
                "problem": problem,
                "ids": list(self.ids),
                "start": goal.start,
                "end": goal.end if goal.uses("end") else None,
                "limit": int(limit * scale),
                "scale": scale,
                "rewards": [int(reward * reward_scale) for reward in rewards],
                "reward_scale": reward_scale,
                "distances": distances.document(scale),
                "closure": goal.closure,
            }
        )

    @property
    def rewards(self) -> tuple[Fraction, ...]:
        """Each node's reward. Where the input has none: 1, but 0 at the start and at depots."""
        if self._rewards is not None:
            return self._rewards
        unpaid = self._depots | {self._goal.start}
        return tuple(Fraction(v not in unpaid) for v in range(len(self.ids)))

    @property
    def problem(self) -> str | None:
        """The problem, named or inferred; None while that is open."""
        return self._goal.problem

    @property
    def budget(self) -> Fraction | None:
        """The limit on a route's length, if it is set and the problem uses it."""
        return self._goal.budget if self._goal.uses("budget") else None

    @property
    def regret(self) -> Fraction | None:
        """The limit on regret, if it is set and the problem uses it."""
        return self._goal.regret if self._goal.uses("regret") else None

    @property
    def start(self) -> Id:
        """The id of the node at which routes start."""
        return self.ids[self._goal.start]

    @property
    def end(self) -> Id | None:
        """The id of the end of a ``p2p`` or ``tsp-path`` route, if it is set."""
        end = self._goal.end
        return self.ids[end] if end is not None and self._goal.uses("end") else None

    def __repr__(self) -> str:
        return f"<Instance {self.name!r}: {len(self.ids)} nodes, problem {self.problem}>"

    @contextmanager
    def _naming_source(self) -> Iterator[None]:
        try:
            yield
        except InputError as error:
            if self._source is None:
                raise
            raise InputError(f"{self._source}: {error}") from None
