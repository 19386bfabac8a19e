"""From an input's contents and a question to the task in integers, and to what that leaves out."""

import warnings
from collections.abc import Iterator, Sequence
from contextlib import suppress
from fractions import Fraction
from math import lcm
from typing import Any

from certroute.checker import Task
from certroute.errors import InputError, InputWarning
from certroute.model.constraints import Constraint, Windows
from certroute.model.contents import Contents
from certroute.model.decimals import common_unit, quoted
from certroute.model.distances import Distances
from certroute.model.options import PROBLEM, flag
from certroute.model.question import Question
from certroute.model.units import Quantity

# kind of constraint: the option that applies it alone, and one that has the same problems
_OPTIONS = {
    "capacity": ("--capacity", "capacity"),
    "loads": ("--capacity", "capacity"),
    "stays": (None, "stay"),
    "windows": ("--windows", "windows"),
    "vehicles": ("--vehicles", "vehicles"),
    "required": (None, "require"),
    "roads": (None, "problem"),
    "budget": (None, "budget"),
    "start": (None, "start"),
}


class Setting:
    """A question together with those of the input's constraints that apply under it."""

    def __init__(self, contents: Contents, asked: Question) -> None:
        self.contents = contents
        self.stated: dict[str, Constraint] = {c.kind: c for c in contents.constraints if c.kind}
        if contents.unit and asked["unit"] not in (None, contents.unit):
            raise InputError(f"--unit {asked['unit']}: these distances are in {contents.unit}")
        self.question = asked.over(unit=contents.unit)
        if asked["budget"] is None and asked.uses("budget") and not self._about_regret():
            self.question = self.question.over(budget=self._own_budget())
        windows = self.applied("windows")
        self.question = self.question.over(
            capacity=self.applied("capacity"),
            vehicles=self.applied("vehicles"),
            windows=windows and windows.rule,
        )
        self._tighten_budget()

    def _tighten_budget(self) -> None:
        """Apply the input's limit on length beside a budget, if that counts nothing but length."""
        question = self.question
        if not question["all_constraints"] or not question["budget"]:
            return
        if (own := self.applied("budget")) and not self.timed():
            least = min(
                own, question["budget"], key=lambda q: question.units.measured(q, "--budget")
            )
            self.question = question.changed((), {"budget": least})

    def timed(self) -> bool:
        """Whether a budget counts more than driving."""
        options = (self.question[name] for name in ("windows", "stay", "stay_per_load"))
        return any(options) or any(stay.amount for stay in self.applied("stays") or ())

    def _about_regret(self) -> bool:
        question = self.question
        return question.problem is None and bool(question["regret"] or question["max_ride"])

    def _own_budget(self) -> Quantity | None:
        """The time until the end closes, where windows apply; else the input's limit on length."""
        question, windows = self.question, self.applied("windows")
        end = question["start"] if question["end"] is None else question["end"]
        if windows and question.problem != "rooted" and windows.closes[end] is not None:
            opens, closes = self._times(windows)
            return Quantity(
                max(Fraction(0), (closes[end] or Fraction(0)) - opens[question["start"]])
            )
        return self.stated["budget"].needed() if "budget" in self.stated else None

    def applied(self, kind: str) -> Any:
        """The value of the input's constraint of this kind, if it applies; else None."""
        constraint, question = self.stated.get(kind), self.question
        if constraint is None or not question.uses(_OPTIONS[kind][1]):
            return None
        asked = constraint.binding or question["all_constraints"]
        if kind == "loads":
            asked = question["capacity"] is not None or question["stay_per_load"] is not None
        elif kind == "windows":
            asked = asked or question["windows"]
        return constraint.needed() if asked else None

    @property
    def distances(self) -> Distances:
        distances, roads = self.contents.distances, self.applied("roads")
        if roads is not None:
            distances = distances.only(roads)
        return distances.closed if self.question["closure"] else distances

    def ignored(self) -> tuple[str, ...]:
        """Each constraint that a verdict on the task would not cover, with what would apply it."""
        question = self.question
        unused = [f"{flag(k)}: {question.problem} has no use for it" for k in question.set_aside()]
        return (*unused, *self._left_out())

    def _left_out(self) -> Iterator[str]:
        for constraint in self.contents.constraints:
            if constraint.kind is None:
                yield f"{constraint.what}: not modelled"
            elif not self.covers(constraint):
                yield f"{constraint.what}: {self._remedy(constraint)}"

    def covers(self, constraint: Constraint) -> bool:
        """Whether every plan for the task meets a constraint of the input."""
        kind, value, question = constraint.kind, constraint.value, self.question
        if isinstance(value, InputError):
            return False
        if kind == "loads":
            return question["capacity"] is not None or not any(value)
        if kind == "capacity":
            return question["capacity"] is not None and bool(question["capacity"] <= value)
        if kind == "vehicles":  # fewer are a question of their own, and leave the optimum open
            return question.uses("vehicles") and (question["vehicles"] or 1) == value
        if kind == "budget":
            budget = question.amount("budget")
            return budget is not None and budget <= question.units.measured(value, constraint.what)
        if kind == "start":  # any but the first node is the user's own choice
            return bool(question["start"] or self.ends & value)
        if kind == "windows" and self._loosened(value):
            return False
        if kind == "required" and not question.uses("require"):
            return True  # such a problem visits every stop
        if kind == "required" and set(value) <= set(question["require"] or ()):
            return True
        if kind == "stays" and not any(stay.amount for stay in value):
            return True
        return self.applied(str(kind)) is not None

    def _loosened(self, windows: Windows) -> str | None:
        """The option that allows what the input's windows forbid, where they apply."""
        question, opens = self.question, windows.opens[self.question["start"]]
        if question["windows"] == "start" and windows.rule == "finish":
            return "--windows start lets a visit end after its closing"
        if question["windows"] and question["depart"] and opens:
            with suppress(InputError):  # the task names the unit that is missing
                if (question.amount("depart") or 0) < question.units.measured(opens, "a time"):
                    return f"--depart is before the start opens at {opens}"
        return None

    def _remedy(self, constraint: Constraint) -> str:
        kind, question = str(constraint.kind), self.question
        own, like = _OPTIONS[kind]
        if question.problem and question.problem not in PROBLEM[like].problems:
            return f"the problem {question.problem} has no such constraint"
        if kind in ("capacity", "vehicles", "budget") and question[kind] is not None:
            return f"{flag(kind)} sets another limit"
        if kind == "start":
            return f"apply with {flag(kind, str(self.contents.ids[min(constraint.value)]))}"
        if isinstance(constraint.value, Windows) and (cause := self._loosened(constraint.value)):
            return cause
        if kind == "loads" and "capacity" not in self.stated:
            return "apply with --capacity"
        return f"apply with {f'{own} or ' if own else ''}--all-constraints"

    def task(self, name: str, ids: Sequence[Any], rewards: Sequence[Fraction]) -> Task:
        """The problem in integers, on the least scale."""
        question, distances = self.question, self.distances
        problem, limit = question.settled()
        if question["arrive"] and not question["inbound"]:
            raise InputError("--arrive dates the timetable of --inbound buses: give that too")
        if question["depart"] and question["inbound"]:
            raise InputError("--inbound buses are dated by --arrive, not by --depart")
        for option in ("depart", "arrive"):
            question.amount(option)  # raises if the units do not allow it
        stays, ride, windows = self._stays(), question.amount("max_ride"), self._windows()
        times = [limit, ride, *stays, *(time for side in windows or () for time in side)]
        scale = lcm(distances.scale, common_unit({t.denominator for t in times if t}))
        reward_scale = common_unit({reward.denominator for reward in rewards})

        def steps(values: Sequence[Fraction | None]) -> list[int | None]:
            return [None if value is None else int(value * scale) for value in values]

        required = {*(question["require"] or ()), *(self.applied("required") or ())} - self.ends
        constraints = {
            "capacity": self._capacity(),
            "stays": steps(stays) if any(stays) else None,
            "ride": steps([ride])[0],
            "inbound": question["inbound"] or None,
            "vehicles": None if question["vehicles"] == 1 else question["vehicles"],
            "windows": windows
            and {
                "rule": question["windows"],
                "opens": steps(windows[0]),
                "closes": steps(windows[1]),
            },
            "required": sorted(required) or None,
        }
        document = {
            "name": name,
            "problem": problem,
            "ids": list(ids),
            "start": question["start"],
            "end": question["end"],
            "limit": int(limit * scale),
            "scale": scale,
            "rewards": [int(reward * reward_scale) for reward in rewards],
            "reward_scale": reward_scale,
            "distances": distances.document(scale),
            "closure": question["closure"],
        }
        constraints = {key: value for key, value in constraints.items() if value is not None}
        return Task(document | ({"constraints": constraints} if constraints else {}))

    @property
    def ends(self) -> set[int]:
        return {self.question["start"], self.question["end"]} - {None}

    def _at_stops(self, values: Sequence[Fraction]) -> list[Fraction]:
        ends = self.ends
        return [Fraction(0) if v in ends else value for v, value in enumerate(values)]

    def _loads(self) -> list[Fraction]:
        return self._at_stops(self.applied("loads") or [Fraction(1)] * len(self.contents.ids))

    def _capacity(self) -> dict[str, Any] | None:
        if (limit := self.question["capacity"]) is None:
            return None
        loads = self._loads()
        scale = common_unit({value.denominator for value in (limit, *loads)})
        return {
            "limit": int(limit * scale),
            "loads": [int(x * scale) for x in loads],
            "scale": scale,
        }

    def _stays(self) -> list[Fraction]:
        question, own = self.question, self.applied("stays")
        each, per_load = question.amount("stay"), question.amount("stay_per_load")
        if not (each or per_load or own):
            return []
        stays = [each or Fraction(0)] * len(self.contents.ids)
        for v, load in enumerate(self._loads() if per_load else ()):
            stays[v] += load * (per_load or 0)
        for v, stay in enumerate(own or ()):
            stays[v] += question.units.measured(stay, f"the stay at {quoted(self.contents.ids[v])}")
        return self._at_stops(stays)

    def _windows(self) -> tuple[list[Fraction], list[Fraction | None]] | None:
        if self.question["windows"] is None:
            return None
        windows, start = self.applied("windows"), self.question["start"]
        if windows is None:
            raise InputError(
                "--windows: the input has no opening or closing times "
                "(see --opens-column and --closes-column)"
            )
        opens, closes = self._times(windows)
        for node, first, last in zip(self.contents.ids, opens, closes, strict=True):
            if last is not None and last < first:
                raise InputError(
                    f"{quoted(node)} closes before it opens; write 2:00 after midnight as 26:00"
                )
        if self.by_the_clock and not (self.question["depart"] or windows.opens[start]):
            advice = "the start has no opening time, so routes leave at 0:00: see --depart"
            warnings.warn(advice, InputWarning, stacklevel=2)
        early = (v for v, last in enumerate(closes) if last is not None and last < opens[start])
        if self.by_the_clock and (v := next(early, None)) is not None:
            node = quoted(self.contents.ids[v])
            advice = f"{node} closes at {windows.closes[v]}, before routes leave; 5 PM is 17:00"
            warnings.warn(advice, InputWarning, stacklevel=2)
        return opens, closes

    def _times(self, windows: Windows) -> tuple[list[Fraction], list[Fraction | None]]:
        question, ids = self.question, self.contents.ids
        opens, closes = (
            [
                None if time is None else question.units.measured(time, f"a time of {quoted(node)}")
                for node, time in zip(ids, side, strict=True)
            ]
            for side in (windows.opens, windows.closes)
        )
        if question["depart"]:
            opens[question["start"]] = question.amount("depart")
        return [time or Fraction(0) for time in opens], closes

    @property
    def by_the_clock(self) -> bool:
        """Whether the user gives times of day."""
        windows = self.applied("windows")
        times = [self.question["depart"], self.question["arrive"]]
        times += [*windows.opens, *windows.closes] if windows else []
        return any(time.clock for time in times if time)
