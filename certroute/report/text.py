"""A result in plain words, for a terminal."""

import unicodedata
from fractions import Fraction
from math import ceil

from certroute.checker.core.task import decimal
from certroute.model.wording import moment_in, units_in
from certroute.report.facts import caveats, paper
from certroute.report.facts.itinerary import Itinerary
from certroute.report.facts.names import columns, shortened
from certroute.report.facts.rules import Rules
from certroute.report.facts.timetable import Timetable
from certroute.result import Result

# problem: (what the value counts, what the bound proves)
_MEANINGS = {
    "rvrp": ("routes", "no plan has fewer routes"),
    "tsp-path": ("regret", "no path has less regret"),
}
_REWARD = ("reward", "no route collects more")
_NAME_ROOM = 40


def plain(text: object) -> str:
    """Text in which no character moves the cursor, changes colours or reorders a line."""
    return "".join(
        ascii(c)[1:-1] if unicodedata.category(c) in ("Cc", "Cf", "Cs", "Zl", "Zp") else c
        for c in str(text)
    )


def gap(value: Fraction, bound: Fraction) -> str:
    """The difference as a share of the larger figure, rounded up so that only no gap shows as 0."""
    if value == bound:
        return "0%"
    return f"{ceil(abs(bound - value) / max(abs(bound), abs(value)) * 10_000) / 100:.2f}%"


def render(result: Result) -> str:
    """What was proved, and about which instance: one labelled line for each fact."""
    rows: list[tuple[str, str]] = [("verdict", headline(result)), *caveats.doubts(result)]
    if result.verified:
        rows.append(("verified", caveats.verification(result)))
    optional = {"reason": result.reason, "instance": result.instance, "matches": result.matches}
    rows += [(label, text) for label, text in optional.items() if text]
    itinerary = _itinerary(result)
    if itinerary and itinerary.wording.converts:  # the instance's line is in bare figures
        rows.append(("limits", Rules(itinerary).limits()))
    rows += caveats.overrides(result)
    rows += _figures(result, several=bool(itinerary and itinerary.task.side.vehicles > 1))
    rows += [("note", remark) for remark in result.remarks if remark not in result.cautions]
    rows += _routes("route", result.routes)
    if result.better:
        rows.append(("better", f"a solution of value {decimal(result.better.value)} exists"))
        rows += _routes("", result.better.routes)
    lines = [f"{label:<9} {plain(text)}" for label, text in rows]
    if itinerary and result.routes:
        lines += _timetables(Timetable(itinerary))
    return "\n".join(lines)


def headline(result: Result) -> str:
    """The verdict, with all that narrows it: the reader of one line must not be misled."""
    return result.verdict + ", proved optimal" * result.optimal + caveats.qualification(result)


def _figures(result: Result, several: bool) -> list[tuple[str, str]]:
    if result.value is None or result.bound is None:
        return []
    counted, proved = _MEANINGS.get(result.problem or "", _REWARD)
    if several:
        proved = "no plan collects more"
    rows = [
        ("value", f"{decimal(result.value)} ({counted})"),
        ("bound", f"{decimal(result.bound)} ({proved})"),
        ("gap", gap(result.value, result.bound)),
    ]
    return rows + paper.rows(result)


def _routes(label: str, routes: list[list[int | str]]) -> list[tuple[str, str]]:
    rows = []
    for number, route in enumerate(routes, 1):
        joint = " " if all(isinstance(node, int) for node in route) else " > "
        name = f"{label} {number}" if label and len(routes) > 1 else label
        rows.append((name, joint.join(map(str, route))))
    return rows


def _itinerary(result: Result) -> Itinerary | None:
    """The instance, if it has side constraints or tells the time: reading it may take a while."""
    certificate = result.certificate
    if certificate is None or result.verdict not in ("accepted", "infeasible"):
        return None
    notes = certificate.get("notes")
    timed = units_in(notes).per_second is not None or moment_in(notes, "depart") is not None
    return Itinerary.of(certificate) if timed or "constraints" in certificate["instance"] else None


def _timetables(table: Timetable) -> list[str]:
    task, shown = table.task, table.columns
    blocks = [
        [
            [f"route {number}", *(column.title.lower() for column in shown)],
            *([_name(task.ids[v.node]), *(column.cell(v) for column in shown)] for v in visits),
        ]
        for number, visits in enumerate(table.visits, 1)
    ]
    rows = [row for block in blocks for row in block]
    widths = [max(map(columns, cells)) for cells in zip(*rows, strict=True)]
    lines = [line for block in blocks for line in ("", *(_aligned(row, widths) for row in block))]
    return lines + ["", table.key] * bool(table.key)


def _name(name: int | str) -> str:
    return shortened(plain(name), _NAME_ROOM)


def _aligned(row: list[str], widths: list[int]) -> str:
    name = row[0] + " " * (widths[0] - columns(row[0]))
    return "  ".join([name, *map(str.rjust, row[1:], widths[1:])]).rstrip()
