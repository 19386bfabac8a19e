"""One offline HTML page about a checked certificate."""

import base64
import hashlib
from collections.abc import Callable, Iterable
from fractions import Fraction
from functools import cache
from importlib.resources import files
from typing import Any

from jinja2 import Environment, PackageLoader, StrictUndefined, Template

from certroute.checker import Task, Verdict
from certroute.checker.core.task import decimal
from certroute.report.facts.itinerary import Itinerary
from certroute.report.facts.names import printable, shortened
from certroute.report.facts.statement import counted, rejection, statement, unit_of
from certroute.report.lesson import grafting, trees
from certroute.report.lesson.panels import Step, about
from certroute.report.picture.chart import WIDTH, Point
from certroute.report.picture.drawing import Drawing, arrows

_DIGITS = 5


def render(certificate: Any, verdict: Verdict) -> str:
    """Write a page with the map, the routes and what the checker's ``verdict`` proves.

    The page holds no script and loads nothing. Each figure is the verdict's, or is measured on
    the certificate's instance. Of a rejected certificate only the reason is shown.
    """
    style = files(__package__).joinpath("page.css").read_text("utf-8")
    digest = base64.b64encode(hashlib.sha256(style.encode()).digest()).decode()
    context: dict[str, Any] = {"style": style, "digest": digest, "verdict": verdict}
    if verdict.verdict not in ("accepted", "infeasible"):
        return _template().render(context, words=rejection(verdict), task=None)
    itinerary = Itinerary.of(certificate)
    task = itinerary.task
    return _template().render(
        context,
        words=statement(itinerary, verdict),
        task=task,
        itinerary=itinerary,
        drawing=Drawing.of(itinerary),
        steps=_lesson(itinerary, certificate["rounding"]) if verdict.traced else [],
        unit=unit_of(itinerary),
        length=_lengths(task),
        reward=lambda amount: decimal(Fraction(amount, task.reward_scale)),
    )


def _lesson(itinerary: Itinerary, trace: dict[str, Any]) -> list[Step]:
    """Explain a rounding's trace. It is well formed, since the checker confirmed it."""
    task = itinerary.task
    if task.problem == "rvrp":
        return grafting.buses(task, trace, itinerary.routes)
    return (trees.orienteering if task.maximise else trees.spanning)(task, trace)


def _lengths(task: Task) -> Callable[[int | None], str]:
    """Write lengths with one number of decimals: enough for a few digits, and for the limit."""
    typical = Fraction(max(task.direct) or task.scale, task.scale)
    places = len(task.show(task.limit).partition(".")[2])
    while typical * 10**places < 10 ** (_DIGITS - 1) and 10**places < task.scale:
        places += 1

    def length(amount: int | None) -> str:
        if amount is None:
            return ""
        whole, part = divmod(round(Fraction(abs(amount) * 10**places, task.scale)), 10**places)
        return "-" * (amount < 0) + f"{whole}" + f".{part:0{places}}" * (places > 0)

    return length


def _points(points: Iterable[Point]) -> str:
    return " ".join(f"{x:.1f},{y:.1f}" for x, y in points)


@cache
def _template() -> Template:
    environment = Environment(
        loader=PackageLoader("certroute.report", ""),
        autoescape=True,
        undefined=StrictUndefined,
        trim_blocks=True,
        lstrip_blocks=True,
        keep_trailing_newline=True,
    )
    environment.filters.update(
        printable=printable, shortened=shortened, counted=counted, about=about, points=_points
    )
    environment.globals.update(WIDTH=WIDTH, arrows=arrows)
    return environment.get_template("page.html")
