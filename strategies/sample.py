"""The instance that a strategy draws."""

from collections.abc import Iterable
from fractions import Fraction
from functools import cached_property
from typing import Any, Self, cast

from certroute.checker import Task
from certroute.checker.core.side import MEMBERS
from certroute.checker.core.task import PROBLEMS, decimal
from certroute.model import arrays
from certroute.model.distances import Matrix
from certroute.model.instance import Instance
from certroute.model.labels import Nodes

_RENAMED = {"ride": "max-ride"}
CONSTRAINTS = {_RENAMED.get(k, k): problems for k, problems in MEMBERS.items()} | {
    "roads": PROBLEMS
}
"""The name of each side constraint, and the problems that can have it."""

BY_NODE = ("rewards", "loads", "stays", "opens", "closes")
"""The arguments of :meth:`Sample.of` that have an entry for each node, besides the matrix."""


def constraints_in(task: Task) -> tuple[str, ...]:
    """The names of a task's side constraints."""
    present = {_RENAMED.get(name, name) for name in task.features}
    return tuple(name for name in CONSTRAINTS if name in present)


def plain(number: Fraction | None) -> Any:
    """An ``int`` if the number is whole."""
    return number.numerator if number is not None and number.denominator == 1 else number


def in_units(steps: Iterable[int | None], scale: int) -> list[Any]:
    """Numbers that count in ``1 / scale``, as a sample gives them."""
    if scale == 1:
        return list(steps)
    return [None if step is None else plain(Fraction(step, scale)) for step in steps]


def _literal(value: Any) -> Any:
    if isinstance(value, list | tuple):
        return [_literal(entry) for entry in value]
    return decimal(value) if isinstance(value, Fraction) else value


def _driven(task: Task) -> list[list[Any]]:
    """The distances as they are driven, where an inbound task holds them turned round."""
    return task.document["distances"].get("matrix") or [task.row(u) for u in range(task.n)]


def _side_of(task: Task) -> dict[str, Any]:
    """The arguments that give a sample the side constraints of a task."""
    side, scale = task.side, task.scale
    parts: dict[str, Any] = {}
    if side.capacity is not None:
        parts["capacity"], *parts["loads"] = in_units([side.capacity, *side.loads], side.load_scale)
    if any(side.stays):
        parts["stays"] = in_units(side.stays, scale)
    if side.ride is not None:
        parts["max_ride"] = plain(Fraction(side.ride, scale))
    if side.inbound:
        parts["inbound"] = True
    if side.vehicles > 1:
        parts["vehicles"] = side.vehicles
    if side.rule:
        opens, closes = in_units(side.opens, scale), in_units(side.closes, scale)
        parts |= {"windows": side.rule, "opens": opens, "closes": closes}
    if side.required:
        parts["required"] = sorted(side.required)
    return parts


class Sample(Instance):
    """An :class:`~certroute.Instance` that is easy to hand to a solver, and prints as code.

    Its ids count from 0, so they index ``matrix``, ``rewards`` and the like. Its numbers are
    ``int`` where they are whole, and ``Fraction`` elsewhere.
    """

    @classmethod
    def of(cls, problem: str, matrix: Any, rewards: Any = None, **limits: Any) -> Self:
        """Make a sample. Each keyword is the name of an attribute, such as ``budget``."""
        distances = matrix if isinstance(matrix, Matrix) else arrays.matrix_of(matrix)
        ids, by_node = range(distances.n), [limits.pop(name, None) for name in BY_NODE[1:]]
        if (required := limits.pop("required", None)) is not None:
            limits["require"] = required
        stops = arrays.Stops(ids, rewards, *by_node)
        contents = arrays.contents_of(distances, Nodes(len(ids), ids, None, ()), stops, "sample")
        return cast(Self, cls._of(contents).with_options(problem=problem, **limits))

    @classmethod
    def of_task(cls, task: Task) -> Self:
        """The same problem as a task's."""
        matrix = Matrix([list(row) for row in _driven(task)], task.scale)
        limit = "regret" if task.problem in ("regret", "rvrp") else "budget"
        limits = {} if task.problem == "tsp-path" else {limit: Fraction(task.limit, task.scale)}
        ends = {"start": task.start, "end": task.document["end"]}
        rewards = in_units(task.rewards, task.reward_scale)
        return cls.of(task.problem, matrix, rewards, **limits, **ends, **_side_of(task))

    def changed(self, **parts: Any) -> Self:
        """A copy with other arguments for :meth:`of`."""
        return self.of(**{"problem": self.problem, **self.parts(), **parts})

    def parts(self) -> dict[str, Any]:
        """The arguments of :meth:`of` that make this sample, but for the problem."""
        return {
            "matrix": self.matrix,
            "rewards": None if self._contents.rewards is None else self.rewards,
            "budget": self.budget,
            "regret": self.regret,
            "start": self.start or None,
            "end": self.end,
            **_side_of(self.task()),
        }

    def task(self) -> Task:
        return self._task

    @cached_property
    def _task(self) -> Task:
        return super().task()

    @cached_property
    def _rows(self) -> list[list[Any]]:
        task = self.task()
        rows = _driven(task)
        if task.scale == 1:
            return rows
        steps = set().union(*rows)
        number = dict(zip(steps, in_units(steps, task.scale), strict=True))
        return [[number[d] for d in row] for row in rows]

    @cached_property
    def _side(self) -> dict[str, Any]:
        return _side_of(self.task())

    def _by_node(self, name: str, neutral: int | None) -> tuple[Any, ...]:
        return tuple(self._side.get(name) or [neutral] * len(self.ids))

    @property
    def matrix(self) -> list[list[Any]]:
        """A fresh copy: ``matrix[u][v]`` is the drive from ``u`` to ``v``, or None for no road."""
        return [list(row) for row in self._rows]

    @cached_property
    def rewards(self) -> tuple[Any, ...]:
        """Each node's reward."""
        return tuple(map(plain, super().rewards))

    @property
    def budget(self) -> Any:
        """The limit on the length, for ``rooted``, ``p2p`` and ``tour``; else None."""
        return plain(super().budget)

    @property
    def regret(self) -> Any:
        """The limit on regret, for ``regret`` and ``rvrp``; else None."""
        return plain(super().regret)

    @property
    def constraints(self) -> tuple[str, ...]:
        """The names of its side constraints, with ``roads`` if one is missing."""
        return constraints_in(self.task())

    @property
    def capacity(self) -> Any:
        """The greatest load of a route, or None."""
        return self._side.get("capacity")

    @property
    def loads(self) -> tuple[Any, ...]:
        """Each node's load; all 0 without a capacity."""
        return self._by_node("loads", 0)

    @property
    def stays(self) -> tuple[Any, ...]:
        """The time that each visit takes."""
        return self._by_node("stays", 0)

    @property
    def max_ride(self) -> Any:
        """The longest ride on a bus, or None."""
        return self._side.get("max_ride")

    @property
    def inbound(self) -> bool:
        """Whether buses end at the start."""
        return "inbound" in self._side

    @property
    def vehicles(self) -> int:
        """The most routes that may collect rewards."""
        return self.task().side.vehicles

    @property
    def windows(self) -> str | None:
        """What is due by a stop's closing, ``"start"`` or ``"finish"``; None without windows."""
        return self.task().side.rule

    @property
    def opens(self) -> tuple[Any, ...]:
        """The earliest start of each visit."""
        return self._by_node("opens", 0)

    @property
    def closes(self) -> tuple[Any, ...]:
        """Each node's closing time, or None."""
        return self._by_node("closes", None)

    @property
    def required(self) -> tuple[int, ...]:
        """The stops that must be visited."""
        return tuple(self._side.get("required", ()))

    def __getstate__(self) -> dict[str, Any]:
        return {name: getattr(self, name) for name in self.__dataclass_fields__}

    def __repr__(self) -> str:
        parts = (f", {k}={_literal(v)!r}" for k, v in self.parts().items() if v is not None)
        return f"Sample.of({self.problem!r}{''.join(parts)})"
