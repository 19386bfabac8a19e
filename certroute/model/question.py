"""What is asked of an instance: the problem, its limits, and where routes start and end."""

from collections.abc import Mapping, Sequence
from fractions import Fraction
from typing import Any

from certroute.checker import Task
from certroute.errors import InputError
from certroute.model.ids import Id, node_named
from certroute.model.options import NEEDS, PROBLEM, flag, parsed, split


class Question:
    """The options of the problem that have been set, in exact values; nodes count from 0.

    Those that the present problem has no use for are kept, but read as None.
    """

    def __init__(self, **values: Any) -> None:
        self._values: dict[str, Any] = {"start": 0, "closure": False} | split(values, PROBLEM)[0]

    @classmethod
    def of(cls, task: Task) -> "Question":
        """The question that a task answers."""
        limit = Fraction(task.limit, task.scale)
        needed = {"budget": limit, "regret": limit, "end": task.end}
        used = {name: needed[name] for name in NEEDS[task.problem]}
        return cls(problem=task.problem, start=task.start, closure=task.closure, **used)

    @property
    def problem(self) -> str | None:
        """The problem that was named, or else the one that the limits point to."""
        values = self._values
        if "problem" in values:
            return str(values["problem"])
        if "regret" in values:
            return None if "budget" in values or "end" in values else "rvrp"
        if "budget" in values:
            return "p2p" if "end" in values else "tour"
        return None

    def uses(self, name: str) -> bool:
        """Whether an option counts; all do while the problem is open."""
        return self.problem is None or self.problem in PROBLEM[name].problems

    def __getitem__(self, name: str) -> Any:
        if name == "problem":
            return self.problem
        return self._values.get(name) if self.uses(name) else None

    def stated(self, ids: Sequence[Id]) -> dict[str, Any]:
        """Each option as a user would give it, with nodes by id; None where it has no value."""
        values = {name: self[name] for name in PROBLEM}
        return {
            name: ids[value] if value is not None and PROBLEM[name].kind == "node" else value
            for name, value in values.items()
        }

    def changed(self, ids: Sequence[Id], options: Mapping[str, Any]) -> "Question":
        """Apply a user's options. The resulting problem must use each of them."""
        (given,) = split(options, PROBLEM)
        for name, value in given.items():
            is_node = PROBLEM[name].kind == "node"
            given[name] = node_named(ids, value, name) if is_node else parsed(name, value)
        question = Question(**self._values | given)
        for name in given:
            if not question.uses(name):
                users = ", ".join(PROBLEM[name].problems)
                cause = f"the problem {question.problem} takes no {flag(name)}"
                raise InputError(f"{cause}; these do: {users}")
        return question

    def settled(self) -> tuple[str, Fraction]:
        """The problem and its limit, or an error that names the missing option."""
        if self.problem is None and self["regret"] is not None:
            other = "an end" if self["budget"] is None else "a budget"
            raise InputError(f"there is both {other} and a regret limit: choose with --problem")
        if self.problem is None:
            raise InputError(
                "there is no budget: give --budget to collect rewards, --regret to cover every "
                "stop with the fewest routes, or --problem tsp-path with --end"
            )
        for name in NEEDS[self.problem]:
            if self[name] is None:
                raise InputError(f"there is no {name}: the problem {self.problem} needs --{name}")
        return self.problem, self["budget"] or self["regret"] or Fraction(0)


def departures(stated: Mapping[str, Any], defaults: Mapping[str, Any]) -> dict[str, Any]:
    """The options that are stated otherwise than in ``defaults``."""
    given = {k: v for k, v in stated.items() if v is not None}
    return {k: v for k, v in given.items() if defaults.get(k) is None or str(v) != str(defaults[k])}
