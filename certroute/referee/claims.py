"""Comparing what a solution says of its routes with what is true of them."""

import struct
from collections.abc import Iterator
from contextlib import suppress
from fractions import Fraction
from itertools import pairwise
from math import ceil, floor
from typing import NamedTuple

from certroute.checker import RejectedError, Task
from certroute.checker.core.routes import regrets, times, value_of
from certroute.checker.core.task import NANO, decimal
from certroute.errors import InputError
from certroute.formats.solutions.figures import Claim, Figure
from certroute.formats.solutions.solution import Solution
from certroute.model.units import UNITS, Quantity, Units
from certroute.referee import near_misses
from certroute.referee.remeasured import Routes

# What adding up doubles may leave in a figure that is not whole: relative, and absolute at most.
_NOISE, _MOST_NOISE = Fraction(1, 10**12), Fraction(1, 10**6)
_SINGLE = Fraction(1, 2**24)  # the relative error of one rounding to 32 bits
_LENGTHS = ("length", "longest", "mileage", "driving", "duration")
_MOST_NAMED = 12
# meaning: the words of "score: states 14, collects 13"
_WORDS = {
    "score": ("score", "collects"),
    "value": ("value", "has"),
    "nodes": ("node count", "visits"),
    "stops": ("stop count", "visits"),
    "length": ("length", "measures"),
    "mileage": ("length", "measures"),
    "longest": ("greatest length", "measures"),
    "driving": ("travel time", "takes"),
    "duration": ("duration", "takes"),
    "load": ("load", "carries"),
}


class Plan(NamedTuple):
    """Feasible routes, and what else it takes to know their figures."""

    task: Task
    routes: Routes  # that are certified
    listed: Routes  # one for each route of the solution, idle or not
    walks: list[Fraction] | None  # the lengths of these along a graph's edges, in steps
    units: Units
    has_rewards: bool = True  # of the input's own


class Findings(NamedTuple):
    """The false claims, what is to be said of the others, and those that hold."""

    faults: list[str]
    remarks: list[str]
    holding: set[Claim]


def compare(plan: Plan, solution: Solution) -> Findings:
    """Test each figure that the solution states, or name it as not compared."""
    findings, unread = Findings([], [], set()), list(solution.unread)
    for claim in solution.claims.values():
        if claim.meaning in ("dimension", "budget"):  # of the instance, and not of the routes
            continue
        if claim.route is not None and len(plan.listed) != len(solution.routes):
            unread.append(claim.label)
            continue
        figures = _Figures(plan, solution, claim)
        how = figures.fit()
        if how is not None:
            findings.holding.add(claim)
            if how:
                findings.remarks.append(f"{claim.label} holds {how}")
        elif figures.binding():
            findings.faults.append(figures.fault())
        elif claim.meaning == "objective":
            findings.remarks.append(
                f"{claim.label} is the other solver's own objective: not compared"
            )
        else:
            unread.append(claim.label)
    return findings._replace(remarks=[*dict.fromkeys(findings.remarks), *not_compared(unread)])


def not_compared(labels: list[str]) -> list[str]:
    """One remark that names them all, if there are any."""
    names = [label[:60] for label in dict.fromkeys(labels)]
    more = f" and {len(names) - _MOST_NAMED} more" if len(names) > _MOST_NAMED else ""
    return [f"not compared: {', '.join(names[:_MOST_NAMED])}{more}"] if names else []


class _Figures:
    """What one claim could truly be. The first of its truths is the one that a fault shows."""

    def __init__(self, plan: Plan, solution: Solution, claim: Claim) -> None:
        self.plan, self.task, self.solution, self.claim = plan, plan.task, solution, claim
        self.routes = plan.routes if claim.route is None else [plan.listed[claim.route]]
        self.nodes = {v for route in self.routes for v in route}
        self.stops = self.nodes - {self.task.start, self.task.end}
        self.terms = sum(map(len, self.routes))
        self.truths: list[Fraction] = []
        with suppress(RejectedError):  # an idle vehicle may have no road to the end
            self.truths.extend(self._truths(claim.meaning))

    def _readings(self) -> list[Routes]:
        """The routes, and the same as the format may measure them: with their way home."""
        task, solution = self.task, self.solution
        readings = [self.routes]
        if self.claim.route is None and solution.whole:
            readings.append(self.plan.listed)
        if task.end != task.start and (solution.cyclic or solution.bare or solution.returns):
            readings.append([[*route, task.start] for route in self.routes])
        return [
            routes
            for routes in readings
            if all(task.road(u, v) is not None for route in routes for u, v in pairwise(route))
        ]

    def _lengths(self) -> Iterator[list[Fraction]]:
        task, walks, route = self.task, self.plan.walks, self.claim.route
        if walks is not None:
            yield [length / task.scale for length in (walks if route is None else [walks[route]])]
            return
        for routes in self._readings():
            yield [Fraction(task.length(route), task.scale) for route in routes]

    def _truths(self, meaning: str) -> Iterator[Fraction]:
        task, side = self.task, self.task.side
        if meaning in ("length", "mileage", "driving"):
            yield from (sum(lengths, Fraction(0)) for lengths in self._lengths())
        elif meaning == "longest":
            yield from (max(lengths, default=Fraction(0)) for lengths in self._lengths())
        elif meaning == "duration":
            yield from self._durations()
        elif meaning == "score":
            yield Fraction(task.reward(self.nodes), task.reward_scale)
            if self.solution.whole or self.solution.padded or self.claim.route is not None:
                yield Fraction(task.reward(self.stops), task.reward_scale)
            if self.solution.padded and not task.maximise:  # a policy is rewarded for less length
                yield from (-length for length in self._truths("length"))
        elif meaning == "value" and self.claim.route is None:
            yield task.objective(value_of(task, self.plan.routes))
        elif meaning == "value" and task.maximise:
            yield from self._truths("score")
        elif meaning == "objective":
            for truth in (*self._truths("value"), *self._truths("length")):
                yield from (truth, -truth)
        elif meaning == "load" and side.capacity is not None:
            yield Fraction(sum(side.loads[v] for v in self.stops), side.load_scale)
        elif meaning == "regret" and side.rule is None:
            each = (regret for route in self.routes for regret in regrets(task, route))
            yield Fraction(max(each, default=0), task.scale)
        elif meaning in (counts := self._counts()):
            yield Fraction(counts[meaning])

    def _counts(self) -> dict[str, int]:
        task = self.task
        return {
            "nodes": len(self.nodes),
            "stops": len(self.stops),
            "routes": sum(not self.stops.isdisjoint(route) for route in self.routes),
            "unassigned": task.n - len(self.nodes | {task.start}),
        }

    def _durations(self) -> Iterator[Fraction]:
        """As a budget counts it; with no waiting; and as the time of day at the end."""
        task, stays = self.task, self.task.side.stays
        if task.side.rule:
            ends = sum(times(task, route)[-1] + stays[route[-1]] for route in self.routes)
            yield Fraction(ends - task.side.opens[task.start] * len(self.routes), task.scale)
            yield Fraction(ends, task.scale)
        yield from self._busy()

    def _busy(self) -> Iterator[Fraction]:
        stays = Fraction(sum(self.task.side.stays[v] for v in self.stops), self.task.scale)
        return (length + stays for length in self._truths("length"))

    def _converted(self) -> Figure | None:
        """The figure in the unit of the distances, if it has a unit of its own that relates."""
        figure = self.claim.figure
        if figure.unit and self.claim.meaning in _LENGTHS:
            with suppress(InputError):
                size = self.plan.units.measured(Quantity(Fraction(1), figure.unit), "")
                return Figure(figure.value * size, figure.step * size) if size != 1 else None
        return None

    def fit(self) -> str | None:
        """How the claim holds: empty if it plainly does, and None if it does not."""
        figure, measured = self.claim.figure, self.claim.meaning in (*_LENGTHS, "objective")
        # An unrounded Euclidean length cannot be written in full, so its last digit may be rounded.
        unrounded = self.claim.meaning in _LENGTHS and self.task.rule == "euclidean"
        slack = figure.step / 2 + Fraction(self.terms, NANO) if unrounded else 0
        converted = self._converted()
        if converted and any(abs(converted.value - t) <= converted.step / 2 for t in self.truths):
            return ""
        if converted and not self.solution.whole:  # OR-Tools' examples write "m" after anything
            return None
        if any(_agrees(figure, t) or abs(figure.value - t) <= slack for t in self.truths):
            return ""
        if measured or self.claim.meaning in ("score", "value"):
            if any(self._single(truth, measured) for truth in self.truths):
                return "as a sum of 32-bit floats, though not exactly"
            if self.solution.whole and figure.value.denominator == 1:
                return self._scaled()
        return None

    def _single(self, truth: Fraction, measured: bool) -> bool:
        """Whether 32-bit arithmetic can give the figure: each term and each sum is rounded once."""
        figure, task = self.claim.figure, self.task
        error, unit = abs(figure.value - truth), abs(truth) * _SINGLE
        if figure.step == 1:  # no float is written so
            return False
        if (task.scale if measured else task.reward_scale) == 1 and unit <= 1:
            return False  # whole numbers of this size add up exactly
        placing = Fraction(0)  # what rounding the coordinates does to the legs
        if measured and task.rule in ("euclidean", "manhattan"):
            reach = max(abs(c) for v in self.nodes for c in task.points[v]) if self.nodes else 0
            placing = 4 * self.terms * _SINGLE * Fraction(reach, task.point_scale)
        if _is_single(figure):
            return error <= (self.terms + 3 * measured) * unit + placing
        # The terms alone were of 32 bits, and the sum has all the digits of a double.
        long = figure.value.denominator > 1 and figure.step <= unit / 100
        return long and error <= (1 + 3 * measured) * unit + placing

    def _scaled(self) -> str | None:
        """How a model in whole numbers gives the figure: each term times 10, 100, ..., rounded."""
        stated = self.claim.figure.value
        for terms in self._term_lists():
            total = sum(terms)
            for factor in (10**k for k in range(10)):
                near = abs(total * factor - stated) <= len(terms)
                if near and any(sum(f(t * factor) for t in terms) == stated for f in _ROUNDINGS):
                    scaled = f"times {factor} and " * (factor > 1)
                    return f"in the solver's whole numbers, with each term {scaled}rounded"
        return None

    def _term_lists(self) -> Iterator[list[Fraction]]:
        task, meaning = self.task, self.claim.meaning
        if meaning == "score":
            yield [Fraction(task.rewards[v], task.reward_scale) for v in self.stops]
        elif meaning != "value" and self.plan.walks is None:
            stays = [task.side.stays[v] for v in self.stops if meaning == "duration"]
            extra = [Fraction(stay, task.scale) for stay in stays if stay]
            for routes in self._readings():
                for part in [[route] for route in routes] if meaning == "longest" else [routes]:
                    legs = [leg for route in part for leg in pairwise(route)]
                    yield [Fraction(task.distance(*leg), task.scale) for leg in legs] + extra
                    yield [near_misses.unrounded(task, *leg) for leg in legs] + extra

    def binding(self) -> bool:
        """Whether the instance says enough for a figure that does not fit to be false."""
        claim, side, unit = self.claim, self.task.side, self.plan.units.unit
        dimension = unit and UNITS[unit][0]
        if not (claim.firm and self.truths):
            return False
        if claim.label in ("Prizes", "priority"):  # PyVRP and VROOM report 0 if they are given none
            return bool(claim.figure.value) or (claim.label == "priority" and self.plan.has_rewards)
        if claim.meaning == "mileage":
            return dimension == "length"
        if claim.meaning == "driving":
            return dimension == "time" or bool(side.members & {"stays", "windows"} and not unit)
        if claim.meaning == "duration" and side.rule:  # a vehicle may wait longer than it must
            return (self._converted() or claim.figure).value < min(self._busy(), default=0)
        if claim.meaning == "duration":
            timed = dimension == "time" or ("stays" in side.members and not unit)
            return timed or ("stays" in side.members and self._converted() is not None)
        return True

    def fault(self) -> str:
        claim, figure = self.claim, self.claim.figure
        what, verb = _WORDS[claim.meaning]
        if claim.route is not None and len(self.plan.listed) > 1:
            what += f" of route {claim.route + 1}"
        unit = figure.unit if self._converted() else ""
        fault = f"{what}: states {decimal(figure.value)}{unit}, {verb} {decimal(self.truths[0])}"
        if claim.meaning == "length" and self.plan.walks is None:
            for name, measure in near_misses.other_rules(self.task):
                length = sum(near_misses.length(route, measure) for route in self._readings()[0])
                if abs(length - figure.value) <= figure.step / 2:
                    return f"{fault} (the stated one holds with {name})"
        return fault


_ROUNDINGS = (floor, ceil, round, lambda term: floor(term + Fraction(1, 2)))


def _agrees(figure: Figure, truth: Fraction) -> bool:
    whole = figure.value.denominator == truth.denominator == 1
    return abs(figure.value - truth) <= (0 if whole else min(abs(truth) * _NOISE, _MOST_NOISE))


def _is_single(figure: Figure) -> bool:
    """Whether the figure is a 32-bit float, as far as its digits go."""
    try:
        (nearest,) = struct.unpack("<f", struct.pack("<f", float(figure.value)))
    except OverflowError:
        return False
    return abs(Fraction(nearest) - figure.value) <= max(figure.step / 2, abs(figure.value) / 2**52)
