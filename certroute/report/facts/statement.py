"""In plain words, what a verdict proves and what it does not."""

from fractions import Fraction
from math import asin, ceil, cos, radians, sin, sqrt
from typing import NamedTuple

from certroute.checker import Task, Verdict
from certroute.checker.core.task import decimal
from certroute.report.facts import paper
from certroute.report.facts.itinerary import Itinerary
from certroute.report.facts.names import shortened
from certroute.report.facts.positions import positions_of

_EARTH_DIAMETER = 12_742_000
_RULES = {
    "matrix": "those of the table in the certificate",
    "euclidean": "straight lines between the coordinates, rounded up at nine decimals",
    "manhattan": "the sums of the differences in x and in y",
}


class Statement(NamedTuple):
    status: str  # optimal, gap, infeasible or rejected
    badge: str
    headline: str
    subject: str  # the instance and its limit
    proved: list[str]
    limits: list[str]  # what the proof takes as given, or does not say


def rejection(verdict: Verdict) -> Statement:
    reason = f"The checker stopped at this fault: {shortened(verdict.reason, 600)}"
    limits = ["Its routes and figures cannot be relied on, so none are shown."]
    headline, subject = "This certificate proves nothing", shortened(verdict.instance or "", 115)
    return Statement("rejected", "Rejected", headline, subject, [reason], limits)


def statement(itinerary: Itinerary, verdict: Verdict) -> Statement:
    """Word a verdict that is accepted or infeasible."""
    task, unit = itinerary.task, unit_of(itinerary)
    limit, limits = task.show(task.limit) + unit, _limits(task, unit)
    start, subject = name_of(task, task.start), _subject(task, limit)
    if verdict.value is None or verdict.bound is None:
        proved = [
            f"No route from {start} to {name_of(task, task.end)} fits the budget of {limit}, "
            f"whatever it visits: {verdict.reason}."
        ]
        return Statement(
            "infeasible", "Proved infeasible", "No route fits", subject, proved, limits
        )
    if task.problem == "rvrp":
        headline, *proved = _buses(start, limit, int(verdict.value), int(verdict.bound), task.n - 1)
    elif task.problem == "tsp-path":
        headline, *proved = _through_all(task, verdict.value, verdict.bound, unit)
    else:
        headline, *proved = _collecting(task, limit, verdict.value, verdict.bound)
    proved += paper.sentences(task, verdict)
    if verdict.optimal:
        return Statement("optimal", "Proved optimal", headline, subject, proved, limits)
    limits.insert(0, "The certificate does not say whether a better answer exists.")
    return Statement("gap", "Checked, with a gap", headline, subject, proved, limits)


def counted(number: int, one: str, many: str | None = None) -> str:
    return f"{number:,} {one if number == 1 else many or one + 's'}"


def _subject(task: Task, limit: str) -> str:
    asked = {
        "rooted": f"a route of at most {limit}",
        "regret": f"a route with a final detour of at most {limit}",
        "p2p": f"a route from start to end of at most {limit}",
        "tour": f"a round trip of at most {limit}",
        "rvrp": f"buses with detours of at most {limit}",
        "tsp-path": "a route from start to end through them all",
    }
    return f"{shortened(task.name, 40)}: {counted(task.n, 'place')}, {asked[task.problem]}"


def name_of(task: Task, node: int | None) -> str:
    name = task.ids[node or 0]
    return f"“{shortened(name, 60)}”" if isinstance(name, str) else f"node {shortened(name, 60)}"


def _buses(start: str, limit: str, value: int, bound: int, stops: int) -> list[str]:
    if not stops:
        return ["No buses are needed", f"There is no stop besides {start}."]
    buses = counted(value, "bus", "buses")
    works = (
        f"This plan serves {counted(stops, 'stop')} from {start} with {buses}. Each stop is on "
        f"exactly one route, and no stop's detour is more than {limit}."
    )
    if value == bound:
        return [f"{buses}, the fewest possible", works, "No such plan has fewer buses."]
    least = counted(max(bound, 0), "bus", "buses")
    saving = f"Every such plan needs at least {least}, so at most {value - max(bound, 0):,}"
    return [f"{buses}; any plan needs at least {least}", works, f"{saving} could be saved."]


def _through_all(task: Task, value: Fraction, bound: Fraction, unit: str) -> list[str]:
    has, least = decimal(value) + unit, decimal(bound) + unit
    works = (
        f"This route runs from {name_of(task, task.start)} to {name_of(task, task.end)} through "
        f"every stop. Its detour, the length less the direct distance between its ends, is {has}."
    )
    if value == bound:
        return [f"Detour {has}, the least possible", works, "No such route is shorter."]
    saving = f"so at most {decimal(value - bound)}{unit} could be saved"
    proved = f"Every such route has a detour of at least {least}, {saving}."
    return [f"Detour {has}; no route has less than {least}", works, proved]


def _collecting(task: Task, limit: str, value: Fraction, bound: Fraction) -> list[str]:
    start, has, most = name_of(task, task.start), decimal(value), decimal(bound)
    rule = {
        "rooted": f"leaves {start}, ends anywhere and is at most {limit} long",
        "regret": f"leaves {start} and reaches its last stop with a detour of at most {limit}",
        "p2p": f"runs from {start} to {name_of(task, task.end)} and is at most {limit} long",
        "tour": f"leaves {start}, returns there and is at most {limit} long",
    }[task.problem]
    ends = "the start's" if task.end in (None, task.start) else "those of the start and the end"
    works = f"This route {rule}. It collects rewards of {has}, counting {ends}."
    if value == bound:
        return [f"Reward {has}, the most possible", works, "No such route collects more."]
    share = decimal(Fraction(ceil(1000 * (bound - value) / bound), 10))  # never understated
    gap = f"so this one is at most {decimal(bound - value)} ({share}%) short of the best"
    proved = f"No such route collects more than {most}, {gap}."
    return [f"Reward {has}; no route collects more than {most}", works, proved]


def _limits(task: Task, unit: str) -> list[str]:
    rule = _RULES.get(task.rule, f"computed from the coordinates by TSPLIB's rule {task.rule}")
    units = "Those from the start match straight lines over the Earth in metres, not roads."
    limits = [
        f"Distances are {rule}. {units if unit else 'They are in the units of the input.'}",
        "The proof is about these numbers. It cannot tell whether they describe the real world.",
    ]
    if task.closure:
        limits.append(
            "The certificate says that its distances are shortest paths through the original "
            "table, so a leg may pass other stops without serving them."
        )
    if not task.symmetric:
        limits.append("Distances depend on the direction: a route driven backwards may not fit.")
    if task.problem == "rvrp":
        limits.append(
            "Seats, time spent at stops and the drive back are not counted. Only the number of "
            "buses is bounded: another plan with as many may have shorter rides."
        )
    elif task.problem == "regret":
        limits.append("Only the last stop's detour is limited, not the length of the route.")
    return [*limits, "Only routes that visit no stop twice are compared."]


def unit_of(itinerary: Itinerary) -> str:
    """Return " m" if the distances from the start are great circles in metres, else nothing."""
    task, positions = itinerary.task, positions_of(itinerary)
    if not (positions and positions.geographic and max(task.direct) >= 100 * task.scale):
        return ""
    x0, y0 = map(radians, positions.exact(task.start))
    for v, direct in enumerate(task.direct):
        x, y = map(radians, positions.exact(v))
        chord = sqrt(sin((y - y0) / 2) ** 2 + cos(y0) * cos(y) * sin((x - x0) / 2) ** 2)
        metres = _EARTH_DIAMETER * asin(min(1, chord))
        if abs(direct / task.scale - metres) > 2 + metres / 500:
            return ""
    return " m"
