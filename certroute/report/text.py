"""A result in plain words, for a terminal."""

import unicodedata
from fractions import Fraction
from math import ceil

from certroute.checker.core.task import decimal
from certroute.model.options import READING, flag
from certroute.report.facts import paper
from certroute.result import Override, Result

# problem: (what the value counts, what the bound proves)
_MEANINGS = {
    "rvrp": ("routes", "no plan has fewer routes"),
    "tsp-path": ("regret", "no path has less regret"),
}
_REWARD = ("reward", "no route collects more")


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
    rows = [("verdict", headline(result))]
    rows += [("ignored", constraint) for constraint in result.ignored]
    rows += [("caution", caution) for caution in result.cautions]
    optional = {"reason": result.reason, "instance": result.instance, "matches": result.matches}
    rows += [(label, text) for label, text in optional.items() if text]
    rows += [("override", _override(override)) for override in result.overrides]
    rows += _figures(result)
    rows += [("note", remark) for remark in result.remarks if remark not in result.cautions]
    rows += _routes("route", result.routes)
    if result.better:
        rows.append(("better", f"a solution of value {decimal(result.better.value)} exists"))
        rows += _routes("", result.better.routes)
    return "\n".join(f"{label:<9} {plain(text)}" for label, text in rows)


def headline(result: Result) -> str:
    """The verdict, with all that narrows it: the reader of one line must not be misled."""
    words = result.verdict + ", proved optimal" * result.optimal
    if changed := [o for o in result.overrides if o.file is not None]:
        differences = (f"{flag(o.option, o.certificate)} (the file's is {o.file})" for o in changed)
        words += f", but for {' and '.join(differences)}"
    if count := len(result.ignored):
        words += f"; {count} constraint{'s' * (count > 1)} of the input ignored"
    return words + "; see the caution" * bool(result.cautions)


def _override(override: Override) -> str:
    option, own, file = override
    if option in READING:
        return f"the file was read with {flag(option, own)}, not with its own or the default"
    return f"{flag(option, own)}, where the file gives {'none' if file is None else file}"


def _figures(result: Result) -> list[tuple[str, str]]:
    if result.value is None or result.bound is None:
        return []
    counted, proved = _MEANINGS.get(result.problem or "", _REWARD)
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
