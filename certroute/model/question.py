"""What is asked of an instance: the problem, its limits, and where routes start and end."""

from collections.abc import Mapping, Sequence
from fractions import Fraction
from typing import Any

from certroute.checker import Task
from certroute.checker.core.task import decimal
from certroute.errors import InputError
from certroute.model.ids import Id, node_named
from certroute.model.options import CORE, NEEDS, PROBLEM, flag, parsed, split
from certroute.model.units import Quantity, Units


class Question:
    """The options of the problem that have been set, in exact values; nodes count from 0.

    Those that the present problem has no use for are kept, but read as None.
    """

    def __init__(self, **values: Any) -> None:
        self._values: dict[str, Any] = {"start": 0, "closure": False} | split(values, PROBLEM)[0]
        for name in self._values.keys() & {"budget", "regret"}:
            self._values[name] = parsed(name, self._values[name])

    @classmethod
    def of(cls, task: Task) -> "Question":
        """The core options of a task."""
        limit = None if task.limit == task.side.ride else Quantity(Fraction(task.limit, task.scale))
        needed = {"budget": limit, "regret": limit, "end": task.end}
        used = {name: needed[name] for name in NEEDS[task.problem]}
        return cls(problem=task.problem, start=task.start, closure=task.closure, **used)

    def over(self, **defaults: Any) -> "Question":
        """The same, with defaults for the options that are not set."""
        return Question(**defaults | self._values)

    @property
    def problem(self) -> str | None:
        """The problem that was named, or else the one that the limits point to."""
        values = self._values
        if "problem" in values:
            return str(values["problem"])
        if "regret" in values or "max_ride" in values:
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

    @property
    def units(self) -> Units:
        return Units(self["unit"], self["speed"])

    def amount(self, name: str) -> Fraction | None:
        """An option that may carry a unit, in the unit of the distances."""
        value = self[name]
        return None if value is None else self.units.measured(value, flag(name))

    def core(self, ids: Sequence[Id]) -> dict[str, Any]:
        """The core options as a user would give them; None for one that has no value."""
        return {name: self._stated(name, ids) for name in CORE}

    def _stated(self, name: str, ids: Sequence[Id]) -> Any:
        if isinstance(self[name], Quantity):
            return self.amount(name)
        is_node = self[name] is not None and PROBLEM[name].kind == "node"
        return ids[self[name]] if is_node else self[name]

    def others(self, ids: Sequence[Id]) -> dict[str, Any]:
        """The other options that count, as JSON values from which ``changed`` restores them."""
        values = {name: self[name] for name in PROBLEM if name not in CORE}
        return {
            name: [ids[v] for v in value] if PROBLEM[name].kind == "nodes" else _text(value)
            for name, value in values.items()
            if value is not None and value is not False
        }

    def set_aside(self) -> list[str]:
        """The side constraints that were asked for, and that the present problem has no use for."""
        return [k for k, v in self._values.items() if k not in CORE and v and not self.uses(k)]

    def changed(self, ids: Sequence[Id], options: Mapping[str, Any]) -> "Question":
        """Apply a user's options."""
        (given,) = split(options, PROBLEM)
        for name, value in given.items():
            if PROBLEM[name].kind == "nodes" and isinstance(value, tuple) and str(value) in ids:
                value = [value]  # the node of a graph
            given[name] = value = parsed(name, value)
            if PROBLEM[name].kind == "node":
                given[name] = node_named(ids, value, name)
            elif PROBLEM[name].kind == "nodes":
                given[name] = sorted({node_named(ids, node, name) for node in value}) or None
        return Question(**self._values | given)

    def refuse_unused(self, options: Mapping[str, Any]) -> None:
        """Raise ``InputError`` unless the problem has a use for each of these options."""
        for name, value in options.items():
            if value is not None and value is not False and not self.uses(name):
                users = ", ".join(PROBLEM[name].problems)
                cause = f"the problem {self.problem} takes no {flag(name)}"
                raise InputError(f"{cause}; these do: {users}")

    def settled(self) -> tuple[str, Fraction]:
        """The problem and its limit, or an error that names the missing option."""
        if self.problem is None and (self["regret"] or self["max_ride"]):
            other = "an end" if self["budget"] is None else "a budget"
            limit = "a regret limit" if self["regret"] else "a longest ride"
            raise InputError(f"there is both {other} and {limit}: choose with --problem")
        if self.problem is None:
            raise InputError(
                "there is no budget: give --budget to collect rewards, --regret to cover every "
                "stop with the fewest routes, or --problem tsp-path with --end"
            )
        for name in NEEDS[self.problem]:
            if self[name] is None and not (name == "regret" and self["max_ride"]):
                raise InputError(f"there is no {name}: the problem {self.problem} needs --{name}")
        # No regret is greater than the ride, so the longest ride is a limit on regret too.
        limits = map(self.amount, ("budget", "regret", "max_ride"))
        return self.problem, min((x for x in limits if x is not None), default=Fraction(0))


def _text(value: Any) -> Any:
    return value if value is True else decimal(value) if isinstance(value, Fraction) else str(value)


def departures(stated: Mapping[str, Any], defaults: Mapping[str, Any]) -> dict[str, Any]:
    """The options that are stated otherwise than in ``defaults``."""
    given = {k: v for k, v in stated.items() if v is not None}
    return {k: v for k, v in given.items() if defaults.get(k) is None or str(v) != str(defaults[k])}
