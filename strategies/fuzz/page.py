"""A campaign's report as one offline page, in the style of a certificate's."""

import base64
import hashlib
from collections import Counter
from collections.abc import Iterator, Sequence
from functools import cache
from importlib.resources import files
from math import log
from pathlib import Path
from statistics import fmean
from typing import Any, NamedTuple

from jinja2 import ChoiceLoader, Environment, PackageLoader
from markupsafe import Markup

from certroute.checker import Task
from certroute.checker.core.task import PROBLEMS, decimal
from certroute.report import page as certificates
from certroute.report.facts.itinerary import Itinerary
from certroute.report.picture.chart import WIDTH
from certroute.report.picture.drawing import Drawing, colour
from certroute.strategies.fuzz import report
from certroute.strategies.fuzz.campaign import Outcome
from certroute.strategies.fuzz.tally import Tally
from certroute.strategies.judging import Record, ratio
from certroute.strategies.oracle import Routes
from certroute.strategies.sample import Sample

MOST_CASES = 6
_LEFT, _RIGHT, _BAND, _TOP, _BOTTOM = 100, WIDTH - 24, 22, 60, 310  # of the plot


class Exhibit(NamedTuple):
    """An instance to draw. ``message`` is that of a failure, and the rest may be missing."""

    name: str
    sample: Sample | None
    record: Record | None
    message: str | None = None
    replay: str | None = None
    file: str | None = None  # the text to replay, where the campaign has not saved it


def proved_gap(record: Record) -> float | None:
    """A feasible answer's distance from the proved bound, in percent of the larger."""
    if record.value is None or record.bound is None:
        return None
    return 100 - 100 / ratio(record.value, record.bound)


def page(outcome: Outcome, paths: dict[str, Path | None]) -> str:
    """Write the page about an outside solver. It holds no script and loads nothing."""
    sheets = (files("certroute.report") / "page.css", files(__package__) / "campaign.css")
    style = "".join(sheet.read_text("utf-8") for sheet in sheets)
    tallies = outcome.tallies.values()
    records = [record for tally in tallies for record in tally.records]
    template = _environment().get_template("campaign.html")
    return template.render(
        style=style,
        digest=base64.b64encode(hashlib.sha256(style.encode()).digest()).decode(),
        outcome=outcome,
        solver=outcome.plan.solver,
        instances=len(records),
        undecided=sum(tally.undecided for tally in tallies),
        skipped=sum((tally.skipped for tally in tallies), Counter[str]()),
        rows=[_row(name, tally) for name, tally in outcome.tallies.items()],
        plot=_plot(records),
        failures=list(_failures(outcome, paths)),
        worst=_worst(outcome),
    )


def _row(name: str, tally: Tally) -> dict[str, Any]:
    gaps = [gap for gap in map(proved_gap, tally.records) if gap is not None]
    return {
        "name": name,
        "tally": tally,
        "result": report._result(tally),
        "feasible": sum(record.feasible for record in tally.records),
        "optimal": gaps.count(0),
        "mean": fmean(gaps) if gaps else None,
        "worst": max(gaps, default=None),
    }


def _plot(records: Sequence[Record]) -> dict[str, Any] | None:
    """The marks of the gap against the size, and both axes. Equal marks are drawn once."""
    shown = [r for r in records if r.fault or r.best is not None]
    if not shown:
        return None
    fewest, most = min(r.nodes for r in shown), max(r.nodes for r in shown)
    widest = max(proved_gap(r) or 0 for r in shown)
    top = next(top for top in (1, 2, 5, 10, 20, 50, 100) if top >= widest)

    def x(nodes: int) -> float:
        share = log(nodes / fewest) / log(most / fewest) if most > fewest else 0.5
        return round(_LEFT + 16 + share * (_RIGHT - _LEFT - 32), 1)

    def y(gap: float | None) -> int:
        return _BAND if gap is None else round(_BOTTOM - gap / top * (_BOTTOM - _TOP))

    marks: Counter[tuple[float, int, str, str]] = Counter()
    for record in shown:
        if (gap := proved_gap(record)) is not None or not record.feasible:
            shape = "fault" if record.fault else "closed" if record.closed else "open"
            lane = PROBLEMS.index(record.problem)  # a little apart, so that none hides another
            marks[round(x(record.nodes) + 3 * lane - 7.5, 1), y(gap), colour(lane), shape] += 1
    rounds = (2, 3, 4, 5, 7, 10, 15, 20, 30, 50, 70, 100, 150, 200, 300, 500, 1000)
    sizes = [n for n in rounds if x(fewest) + 36 < x(n) < x(most) - 36 and most > fewest]
    present = {record.problem for record in shown}
    return {
        "marks": marks,
        "sizes": {n: x(n) for n in (fewest, *sizes, most)},
        "gaps": {f"{top * k / 5:g}%": y(top * k / 5) for k in range(6)} | {"no route": _BAND},
        "colours": {name: colour(lane) for lane, name in enumerate(PROBLEMS) if name in present},
        "frame": (_LEFT, _RIGHT, _BOTTOM),
    }


def _failures(outcome: Outcome, paths: dict[str, Path | None]) -> Iterator[Exhibit]:
    for name, failure in outcome.failures.items():
        path = paths.get(name)
        replay = None if path is None else outcome.plan.replay_command(name, path)
        yield Exhibit(name, failure.sample, failure.record, failure.message, replay)


def _worst(outcome: Outcome) -> list[Exhibit]:
    """The answers that are provably furthest from the optimum, each problem's worst first."""
    ranked = [
        (place, -record.ratio, record.nodes, name, sample, record)
        for name, tally in outcome.tallies.items()
        for place, (record, sample) in enumerate(tally.cases)
        if record.ratio > 1 and not record.fault
    ]
    ranked.sort(key=lambda entry: entry[:3])
    plan, path = outcome.plan, Path("miss.oplib")
    return [
        Exhibit(name, sample, record, None, plan.replay_command(name, path), plan.file_text(sample))
        for *_, name, sample, record in ranked[:MOST_CASES]
    ]


def _map(task: Task, routes: Routes | None) -> Markup:
    """The map of a certificate's page. These routes are in driving order, and may break rules."""
    held = [route[::-1] if task.side.inbound else route for route in routes or [] if route]
    itinerary = Itinerary(task, held, None)
    parts = {"task": task, "itinerary": itinerary, "drawing": Drawing.of(itinerary)}
    drawn = _environment().get_template("map.html").render(parts)
    return Markup(drawn[drawn.index("<svg") : drawn.index("<figcaption")])


@cache
def _environment() -> Environment:
    shared = certificates._template().environment
    loaders = [PackageLoader(str(__package__), ""), PackageLoader("certroute.report", "")]
    environment = shared.overlay(loader=ChoiceLoader(loaders))
    environment.globals = {**shared.globals, "map_of": _map, "decimal": decimal}
    return environment
