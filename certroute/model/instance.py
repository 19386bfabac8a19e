"""An instance as users give it, and the task in integers that it stands for."""

from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import dataclass, replace
from fractions import Fraction
from math import lcm
from typing import Any, Self, Unpack, cast

from certroute.checker import Task
from certroute.errors import InputError
from certroute.model import arrays, graphs
from certroute.model.contents import DIAGONAL_WARNING, Contents, Origin
from certroute.model.decimals import common_unit
from certroute.model.distances import (
    Distances,
    Layout,
    Matrix,
    Plane,
    layout_of,
    measured,
    rule_named,
)
from certroute.model.ids import Id
from certroute.model.options import ProblemOptions
from certroute.model.question import Question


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
    layout: Layout | None
    warnings: tuple[str, ...]
    _contents: Contents
    _question: Question
    _origin: Origin | None

    @classmethod
    def _of(cls, contents: Contents, origin: Origin | None = None) -> Self:
        return cls(
            name=contents.name,
            ids=contents.ids,
            layout=contents.layout,
            warnings=contents.warnings,
            _contents=contents,
            _question=contents.question,
            _origin=origin,
        )

    @classmethod
    def from_coordinates(
        cls,
        points: Any,
        rewards: Any = None,
        *,
        distance: str = "euclidean",
        ids: Any = None,
        name: str = "instance",
        **options: Unpack[ProblemOptions],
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
        exact = arrays.points_of(points, rule)
        contents = arrays.contents_of(measured(exact, rule), rewards, ids, name)
        return cls._of(replace(contents, layout=layout_of(exact, rule))).with_options(**options)

    @classmethod
    def from_matrix(
        cls,
        matrix: Any,
        rewards: Any = None,
        *,
        ids: Any = None,
        name: str = "instance",
        **options: Unpack[ProblemOptions],
    ) -> "Instance":
        """Make an instance in which ``matrix[u][v]`` is the distance from ``u`` to ``v``.

        The matrix is used as given: it need be neither symmetric nor metric. Its diagonal is
        ignored. The other parameters are those of :meth:`from_coordinates`.
        """
        distances = arrays.matrix_of(matrix)
        warnings = (DIAGONAL_WARNING,) if distances.had_diagonal else ()
        contents = arrays.contents_of(distances, rewards, ids, name)
        return cls._of(replace(contents, warnings=warnings)).with_options(**options)

    @classmethod
    def from_graph(
        cls,
        graph: Any,
        *,
        weight: str | None = "weight",
        reward: str | None = "reward",
        name: str | None = None,
        **options: Unpack[ProblemOptions],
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
        distances = graphs.graph_distances(graph, weight)
        rewards = graphs.graph_rewards(graph, reward)
        name = name or graph.name or "instance"
        contents = arrays.contents_of(distances, rewards, list(graph), name)
        return cls._of(contents).with_options(**options)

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
        contents = Contents(
            name=task.name,
            ids=tuple(task.ids),
            distances=distances,
            rewards=tuple(Fraction(reward, task.reward_scale) for reward in task.rewards),
            layout=layout,
            question=Question.of(task),
        )
        return cls._of(contents)

    def with_options(self, **options: Unpack[ProblemOptions]) -> "Instance":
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
        with self._naming_source():
            return replace(self, _question=self._question.changed(self.ids, options))

    def task(self) -> Task:
        """The problem in integers, on the least scale; it depends on input and options alone.

        Raises
        ------
        InputError
            If the problem's budget, regret or end is missing.
        """
        question, rewards = self._question, self.rewards
        with self._naming_source():
            problem, limit = question.settled()
            distances = self._distances
            reward_scale = common_unit({reward.denominator for reward in rewards})
        scale = lcm(distances.scale, limit.denominator)
        return Task(
            {
                "name": self.name,
                "problem": problem,
                "ids": list(self.ids),
                "start": question["start"],
                "end": question["end"],
                "limit": int(limit * scale),
                "scale": scale,
                "rewards": [int(reward * reward_scale) for reward in rewards],
                "reward_scale": reward_scale,
                "distances": distances.document(scale),
                "closure": question["closure"],
            }
        )

    @property
    def rewards(self) -> tuple[Fraction, ...]:
        """Each node's reward. Where the input has none: 1, but 0 at the start and at depots."""
        if self._contents.rewards is not None:
            return self._contents.rewards
        unpaid = self._contents.depots | {self._question["start"]}
        return tuple(Fraction(v not in unpaid) for v in range(len(self.ids)))

    @property
    def problem(self) -> str | None:
        """The problem, named or inferred; None while that is open."""
        return self._question.problem

    @property
    def budget(self) -> Fraction | None:
        """The limit on a route's length, if it is set and the problem uses it."""
        return cast(Fraction | None, self._question["budget"])

    @property
    def regret(self) -> Fraction | None:
        """The limit on regret, if it is set and the problem uses it."""
        return cast(Fraction | None, self._question["regret"])

    @property
    def start(self) -> Id:
        """The id of the node at which routes start."""
        return cast(Id, self._stated["start"])

    @property
    def end(self) -> Id | None:
        """The id of the end of a ``p2p`` or ``tsp-path`` route, if it is set."""
        return cast(Id | None, self._stated["end"])

    @property
    def _distances(self) -> Distances:
        given = self._contents.distances
        return given.closed if self._question["closure"] else given

    @property
    def _stated(self) -> dict[str, Any]:
        """The options of the problem as they now stand, complete or not."""
        return self._question.stated(self.ids)

    @property
    def _stated_by_file(self) -> dict[str, Any]:
        """The same, as the file has them; empty if there is no file."""
        return self._contents.question.stated(self.ids) if self._origin else {}

    @property
    def _reading(self) -> dict[str, str]:
        return dict(self._origin.reading) if self._origin else {}

    def __repr__(self) -> str:
        return f"<Instance {self.name!r}: {len(self.ids)} nodes, problem {self.problem}>"

    @contextmanager
    def _naming_source(self) -> Iterator[None]:
        try:
            yield
        except InputError as error:
            if self._origin is None:
                raise
            raise InputError(f"{self._origin.path}: {error}") from None
