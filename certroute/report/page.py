"""One offline HTML page about a checked certificate."""

import base64
import hashlib
from collections.abc import Iterable
from functools import cache
from importlib.resources import files
from typing import Any

from jinja2 import Environment, PackageLoader, StrictUndefined, Template

from certroute.checker import Verdict
from certroute.report.facts import caveats
from certroute.report.facts.itinerary import Itinerary
from certroute.report.facts.names import counted, printable, shortened
from certroute.report.facts.statement import rejection, statement
from certroute.report.facts.timetable import Timetable
from certroute.report.lesson import grafting, trees
from certroute.report.lesson.panels import Step, about
from certroute.report.picture.chart import WIDTH, Point
from certroute.report.picture.drawing import Drawing, arrows


def render(certificate: Any, verdict: Verdict) -> str:
    """Write a page with the map, the routes and what the checker's ``verdict`` proves.

    The page holds no script and loads nothing. Each figure is the verdict's, or is measured on
    the certificate's instance. Of a rejected certificate only the reason is shown.
    """
    style = files(__package__).joinpath("page.css").read_text("utf-8")
    digest = base64.b64encode(hashlib.sha256(style.encode()).digest()).decode()
    result = caveats.result_of(certificate, verdict)
    context: dict[str, Any] = {
        "style": style,
        "digest": digest,
        "verdict": verdict,
        "qualification": caveats.qualification(result),
        "caveats": caveats.doubts(result) + caveats.overrides(result),
    }
    if verdict.verdict not in ("accepted", "infeasible"):
        return _template().render(context, words=rejection(result), task=None)
    itinerary = Itinerary.of(certificate)
    task, words = itinerary.task, statement(itinerary, verdict)
    if result.verified:
        words.proved.append(f"Checked twice: {caveats.verification(result)}.")
    return _template().render(
        context,
        words=words,
        task=task,
        itinerary=itinerary,
        drawing=Drawing.of(itinerary),
        steps=_lesson(itinerary, certificate["rounding"]) if verdict.traced else [],
        table=Timetable(itinerary),
    )


def _lesson(itinerary: Itinerary, trace: dict[str, Any]) -> list[Step]:
    """Explain a rounding's trace. It is well formed, since the checker confirmed it."""
    task = itinerary.task
    if task.problem == "rvrp":
        return grafting.buses(task, trace, itinerary.routes)
    return (trees.orienteering if task.maximise else trees.spanning)(task, trace)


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
