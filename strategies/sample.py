"""The instance that a strategy draws."""

from fractions import Fraction
from typing import Any, Self, cast

from certroute.checker import Task
from certroute.checker.core.task import decimal
from certroute.model.instance import Instance


def plain(number: Fraction | None) -> Any:
    """An ``int`` if the number is whole."""
    return number.numerator if number is not None and number.denominator == 1 else number


def _literal(value: Any) -> Any:
    if isinstance(value, list | tuple):
        return [_literal(entry) for entry in value]
    return decimal(value) if isinstance(value, Fraction) else value


class Sample(Instance):
    """An :class:`~certroute.Instance` that is easy to hand to a solver, and prints as code.

    Its ids count from 0, so they index ``matrix`` and ``rewards``. Its numbers are ``int`` where
    they are whole, and ``Fraction`` elsewhere.
    """

    @classmethod
    def of(cls, problem: str, matrix: Any, rewards: Any = None, **limits: Any) -> Self:
        """Make a sample; ``limits`` are ``budget``, ``regret``, ``start`` and ``end``."""
        ids = range(len(matrix))
        made = cls.from_matrix(matrix, rewards, ids=ids, name="sample", problem=problem, **limits)
        return cast(Self, made)

    @classmethod
    def of_task(cls, task: Task) -> Self:
        """The same problem as a task's."""
        given = Instance.from_task(task)
        matrix = [[Fraction(d, task.scale) for d in task.row(u)] for u in range(task.n)]
        end = None if given.end is None else task.end
        limits = {"budget": given.budget, "regret": given.regret, "start": task.start, "end": end}
        return cls.of(task.problem, matrix, given.rewards, **limits)

    def changed(self, **parts: Any) -> Self:
        """A copy with other arguments for :meth:`of`."""
        return self.of(**{"problem": self.problem, **self._parts(), **parts})

    @property
    def matrix(self) -> list[list[Any]]:
        """A fresh copy of the distances: ``matrix[u][v]`` is that from ``u`` to ``v``."""
        task = self.task()
        return [[plain(Fraction(d, task.scale)) for d in task.row(u)] for u in range(task.n)]

    @property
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

    def _parts(self) -> dict[str, Any]:
        return {
            "matrix": self.matrix,
            "rewards": None if self._contents.rewards is None else self.rewards,
            "budget": self.budget,
            "regret": self.regret,
            "start": self.start or None,
            "end": self.end,
        }

    def __repr__(self) -> str:
        parts = (f", {k}={_literal(v)!r}" for k, v in self._parts().items() if v is not None)
        return f"Sample.of({self.problem!r}{''.join(parts)})"
