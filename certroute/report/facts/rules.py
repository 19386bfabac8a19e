"""In plain words, what an instance asks of its routes, and what it takes as given."""

from collections.abc import Iterator

from certroute.checker import Task
from certroute.checker.core.task import decimal
from certroute.model.units import UNITS
from certroute.report.facts.itinerary import Itinerary
from certroute.report.facts.names import counted, listed, shortened
from certroute.report.facts.units import UNIT_NAMES, great_circles, unit_of

_MOST_NAMED = 8
_DISTANCES = {
    "matrix": "those of the table in the certificate",
    "euclidean": "straight lines between the coordinates, rounded up at nine decimals",
    "manhattan": "the sums of the differences in x and in y",
}


def name_of(task: Task, node: int | None) -> str:
    name = task.ids[node or 0]
    return f"“{shortened(name, 60)}”" if isinstance(name, str) else f"node {shortened(name, 60)}"


class Rules:
    """The words for one instance. ``several`` tells whether rewards go to more than one route."""

    def __init__(self, itinerary: Itinerary) -> None:
        self.itinerary, self.task, self.side = itinerary, itinerary.task, itinerary.task.side
        self.unit, self.several = unit_of(itinerary), self.side.vehicles > 1
        self._guessed = f" {self.unit}" if self.unit != itinerary.wording.units.unit else ""
        self._by_speed = self.unit is not None and UNITS[self.unit][0] == "length"
        self._timed = bool(self.side.members & {"stays", "windows"})
        self.limit = self.amount(self.task.limit)
        if self._by_speed and not self._timed and self.limit != self.length(self.task.limit):
            self.limit += f" ({self.length(self.task.limit)})"  # the user may have given either
        # No detour is longer than its ride, so a limit on rides may leave nothing to say of them.
        self.limits_detours = self.side.ride is None or self.task.limit < self.side.ride

    def amount(self, steps: int) -> str:
        return self.itinerary.wording.amount(steps) + self._guessed

    def length(self, steps: int) -> str:
        return self.itinerary.wording.length(steps) + self._guessed

    def subject(self) -> str:
        """The instance and its limits, in a line."""
        return f"{shortened(self.task.name, 40)}: {counted(self.task.n, 'place')}, {self.limits()}"

    def limits(self) -> str:
        task, side = self.task, self.side
        kind = "round trip" if task.problem == "tour" else "route"
        routes = f"up to {counted(side.vehicles, kind)}" if self.several else f"a {kind}"
        each = " each" * self.several
        limits = [f"detours of at most {self.limit}"] * self.limits_detours
        limits += [] if side.ride is None else [f"rides of at most {self.amount(side.ride)}"]
        asked = {
            "rooted": f"{routes} of at most {self.limit}{each}",
            "regret": f"{routes} with a final detour of at most {self.limit}{each}",
            "p2p": f"{routes} from start to end of at most {self.limit}{each}",
            "tour": f"{routes} of at most {self.limit}{each}",
            "rvrp": f"{'inbound ' * side.inbound}buses with {listed(limits)}",
            "tsp-path": "a route from start to end through them all",
        }
        parts = [asked[task.problem]]
        parts += [] if side.capacity is None else [f"capacity {task.show_load(side.capacity)}"]
        parts += ["time at stops"] * any(side.stays) + ["opening hours"] * bool(side.rule)
        parts += [counted(len(side.required), "required stop")] * bool(side.required)
        return ", ".join(parts)

    def main(self) -> str:
        """The problem's own rule: of one route, or for buses of all the stops."""
        task, limit = self.task, self.limit
        start, end = name_of(task, task.start), name_of(task, task.end)
        timed = self._timed or self.itinerary.wording.limits_are_times
        within = f"takes at most {limit}" if timed else f"is at most {limit} long"
        clauses = ["Each stop is on exactly one route"]
        clauses += [f"no stop's detour is more than {limit}"] * self.limits_detours
        if self.side.ride is not None:
            clauses.append(f"no stop's ride is more than {self.amount(self.side.ride)}")
        return {
            "rooted": f"leaves {start}, ends anywhere and {within}",
            "regret": f"leaves {start} and reaches its last stop with a detour of at most {limit}",
            "p2p": f"runs from {start} to {end} and {within}",
            "tour": f"leaves {start}, returns there and {within}",
            "rvrp": f"{', '.join(clauses[:-1])}, and {clauses[-1]}",
            "tsp-path": f"runs from {start} to {end} through every stop",
        }[task.problem]

    def side_rules(self) -> Iterator[str]:
        """A sentence for each side constraint that the main rule leaves out."""
        task, side = self.task, self.side
        if self.several:
            yield f"There are at most {side.vehicles:,} routes, and no stop is on two of them."
        if side.capacity is not None:
            vehicle = "bus" if task.problem == "rvrp" else "route"
            yield f"No {vehicle} carries a load of more than {task.show_load(side.capacity)}."
        if any(side.stays) and task.problem in ("rvrp", "regret"):
            yield "A stop's ride includes the time spent at the stops on its way, but not its own."
        elif any(side.stays) or side.rule:
            spent = [
                "travel",
                *["time at stops"] * any(side.stays),
                *["waiting"] * bool(side.rule),
            ]
            yield f"The budget covers {listed(spent)}."
        if side.rule:
            yield from self._windows()
        if required := sorted(side.required):
            names = [name_of(task, v) for v in required[:_MOST_NAMED]]
            names += [f"{len(required) - _MOST_NAMED:,} more"] * (len(required) > _MOST_NAMED)
            yield f"Every required stop is visited: {listed(names)}."
        if "roads" in task.features:
            yield "Some roads are missing, and no route takes one of those."

    def _windows(self) -> Iterator[str]:
        task, side, time = self.task, self.side, self.itinerary.wording.time
        due = "finishes" if side.rule == "finish" else "starts"
        yield f"No visit starts before its stop opens, or {due} after it closes."
        closes = None if task.end is None else side.closes[task.end]
        back = "" if closes is None else f", and reach the end by {time(closes)}"
        yield f"Routes leave at {time(side.opens[task.start])}{back}."

    def given(self) -> Iterator[str]:
        """What the proof takes as given, or does not say."""
        task = self.task
        yield from self._distances()
        yield (
            "The proof is about these numbers. It cannot tell whether they describe the real world."
        )
        if task.closure:
            yield (
                "The certificate says that its distances are shortest paths through the original "
                "table, so a leg may pass other stops without serving them."
            )
        if not task.symmetric:
            yield "Distances depend on the direction: a route driven backwards may not fit."
        if task.problem == "rvrp":
            yield self._of_buses()
        elif task.problem == "regret":
            yield "Only the last stop's detour is limited, not the length of the route."
        if self.side.rule:
            yield "A route never puts off leaving the start, even where that would save waiting."
        yield "Only routes that visit no stop twice are compared."

    def _distances(self) -> Iterator[str]:
        rule, wording = self.task.rule, self.itinerary.wording
        how = _DISTANCES.get(rule, f"computed from the coordinates by TSPLIB's rule {rule}")
        if rule.startswith("down-"):
            how = "straight lines between the coordinates, rounded down"
        unit = f"They are in {UNIT_NAMES[self.unit] if self.unit else 'the units of the input'}."
        if self.unit == "m" and great_circles(self.itinerary):
            unit = "Those from the start match straight lines over the Earth in metres, not roads."
        yield f"Distances are {how}. {unit}"
        if wording.second is not None:
            speed = wording.units.speed if self._by_speed else None
            pace = speed and f"{decimal(speed.amount)} {speed.length}/{speed.time}"
            yield f"Times assume a steady {pace}. " * bool(pace) + (
                "The units and the clock come from the certificate's notes, which the proof does "
                "not cover."
            )

    def _of_buses(self) -> str:
        side = self.side
        left = ["seats"] * (side.capacity is None) + ["time spent at stops"] * (not any(side.stays))
        left.append("the drive to the first stop" if side.inbound else "the drive back")
        words = f"{listed(left).capitalize()} {'are' if len(left) > 1 else 'is'} not counted."
        if not self.itinerary.routes:
            return words
        return (
            f"{words} Only the number of buses is bounded: another plan with as many may have "
            "shorter rides."
        )
