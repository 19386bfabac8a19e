"""An instance as users give it, and the task in integers that it stands for."""

from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import dataclass, replace
from fractions import Fraction
from functools import cached_property
from typing import Any, Self, Unpack
from warnings import warn

from certroute.checker import Task
from certroute.errors import InputError, InputWarning
from certroute.model import arrays, graphs
from certroute.model.advice import warnings_of
from certroute.model.constraints import constraints_of
from certroute.model.contents import DIAGONAL_WARNING, Contents, Origin
from certroute.model.distances import (
    Distances,
    Layout,
    Matrix,
    Plane,
)
from certroute.model.freezing import Setting
from certroute.model.ids import Id
from certroute.model.options import ProblemOptions
from certroute.model.question import Question
from certroute.model.units import Quantity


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
        What had to be assumed in reading. For constraints that are left out, see ``ignored``.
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
    def _made(cls, contents: Contents, options: ProblemOptions) -> "Instance":
        instance = cls._of(contents).with_options(**options)
        for message in instance.warnings:
            if message != DIAGONAL_WARNING:  # no route reads the diagonal
                warn(message, InputWarning, stacklevel=3)
        return instance

    @classmethod
    def from_coordinates(
        cls,
        points: Any,
        rewards: Any = None,
        *,
        distance: str = "euclidean",
        ids: Any = None,
        name: str = "instance",
        loads: Any = None,
        stays: Any = None,
        opens: Any = None,
        closes: Any = None,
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
        loads, stays, opens, closes : array_like or mapping from ids, optional
            Each stop's load for ``capacity``, the time that a visit takes, and its window.
        **options
            As for :meth:`with_options`.
        """
        stops = arrays.Stops(ids, rewards, loads, stays, opens, closes, options)
        return cls._made(arrays.from_points(points, distance, stops, name), options)

    @classmethod
    def from_matrix(
        cls,
        matrix: Any,
        rewards: Any = None,
        *,
        ids: Any = None,
        name: str = "instance",
        loads: Any = None,
        stays: Any = None,
        opens: Any = None,
        closes: Any = None,
        **options: Unpack[ProblemOptions],
    ) -> "Instance":
        """Make an instance in which ``matrix[u][v]`` is the distance from ``u`` to ``v``.

        The matrix is used as given: it need be neither symmetric nor metric. Its diagonal is
        ignored. None, NaN and infinity are no road. Frames and Series are joined by label. The
        other parameters are those of :meth:`from_coordinates`.
        """
        stops = arrays.Stops(ids, rewards, loads, stays, opens, closes, options)
        return cls._made(arrays.from_matrix(matrix, stops, name), options)

    @classmethod
    def from_graph(
        cls,
        graph: Any,
        *,
        weight: str | None = "weight",
        reward: str | None = "reward",
        name: str | None = None,
        loads: Any = None,
        stays: Any = None,
        opens: Any = None,
        closes: Any = None,
        **options: Unpack[ProblemOptions],
    ) -> "Instance":
        """Make an instance whose distances are those of shortest paths in a NetworkX graph.

        Parameters
        ----------
        graph : networkx.Graph
            Directed or not; where no path leads, there is no road. Its nodes are the ids (as text,
            unless they are integers), and its first node is the default start.
        weight : str or None
            The edge attribute that holds lengths. With None each edge counts 1. If no edge has
            a ``weight``, then ``length`` or the like serves, with a warning.
        reward : str or None
            The node attribute that holds rewards, 0 where it is missing. With None, or if no
            node has a ``reward``, every node but the start is worth 1.
        name : str, optional
            By default the graph's own.
        loads, stays, opens, closes, **options
            As for :meth:`from_coordinates`.
        """
        stops = arrays.Stops(None, None, loads, stays, opens, closes)
        contents = graphs.from_graph(graph, weight, reward, stops, name)
        return cls._made(contents, options)

    @classmethod
    def from_task(cls, task: Task) -> "Instance":
        """The instance that a checker's task, such as a certificate's, is about."""
        distances: Distances
        layout = None
        if task.matrix:
            distances = Matrix(
                [list(row) for row in task.document["distances"]["matrix"]], task.scale
            )
        else:
            unit = task.point_scale
            distances = Plane(task.rule, task.points, unit)
            layout = Layout(tuple((x / unit, y / unit) for x, y in task.points))
        side = task.side
        ride = None if side.ride is None else Quantity(Fraction(side.ride, task.scale))
        contents = Contents(
            name=task.name,
            ids=tuple(task.ids),
            distances=distances,
            rewards=tuple(Fraction(reward, task.reward_scale) for reward in task.rewards),
            layout=layout,
            question=Question.of(task).over(max_ride=ride, inbound=side.inbound or None),
            constraints=constraints_of(task),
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
        capacity, stay, stay_per_load, max_ride, inbound, vehicles, windows, require : optional
            The side constraints of docs/constraints.md.
        all_constraints : bool, optional
            Whether to apply every constraint that the input states.
        unit, speed, depart, arrive : str, optional
            With them a limit may be ``"10min"``, and a timetable has times of day.

        Raises
        ------
        InputError
            If a value is bad, or the problem has no use for an option of this call.
        """
        with self._naming_source():
            changed = replace(self, _question=self._question.changed(self.ids, options))
            changed._setting.question.refuse_unused(options)
            return replace(changed, warnings=warnings_of(changed._setting))

    def task(self) -> Task:
        """The problem in integers, on the least scale; it depends on input and options alone.

        Raises
        ------
        InputError
            If the problem's budget, regret or end is missing.
        """
        with self._naming_source():
            return self._setting.task(self.name, self.ids, self.rewards)

    @property
    def ignored(self) -> tuple[str, ...]:
        """The constraints of the input that a verdict on this instance does not cover."""
        with self._naming_source():
            return self._setting.ignored()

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
        return self._setting.question.problem

    @property
    def budget(self) -> Fraction | None:
        """The limit on a route's length, if it is set and the problem uses it."""
        return self._setting.question.amount("budget")

    @property
    def regret(self) -> Fraction | None:
        """The limit on regret, if it is set and the problem uses it."""
        return self._setting.question.amount("regret")

    @property
    def start(self) -> Id:
        """The id of the node at which routes start."""
        return self.ids[int(self._question["start"])]

    @property
    def end(self) -> Id | None:
        """The id of the end of a ``p2p`` or ``tsp-path`` route, if it is set."""
        end: int | None = self._setting.question["end"]
        return None if end is None else self.ids[end]

    @cached_property
    def _setting(self) -> Setting:
        return Setting(self._contents, self._question)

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
