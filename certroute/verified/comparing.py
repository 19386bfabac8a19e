"""Whether the two checkers agree, and the stated cases in which they need not."""

import re
from pathlib import Path
from typing import Any, Literal

from certroute import checker
from certroute.checker import Verdict
from certroute.checker.fleet.legs import TOO_LONG
from certroute.verified.program import Opinion

Agreement = Literal["same", "limit", "unchecked", "not covered", "different"]

# How the Python checker words its limits of size and work, which the Lean checker does not share.
_LIMIT = re.compile(
    rf"more than \d+ (digits|terms|variables remain|{TOO_LONG})$"
    r"|too much work for its length$|nodes are more than \d+$"
    r"|(instance size|length of an id|number of (rows|tolls|priced stops)): \d+ is above \d+$"
    r"|not a certificate: (it holds more than|nested too deeply)|there is not enough memory"
)
_NAMING = ("route", "bus ", "unreachable: ", "unservable: ")  # reasons that hold the user's ids


def opinion_of(verdict: Verdict, document: Any) -> Opinion:
    """The Python checker's verdict on a document, in the form of the Lean checker's."""
    if not verdict.accepted:
        return Opinion(verdict.verdict, reason=verdict.reason)
    return Opinion("accepted", document["value"], document["bound"], verdict.factor)


def python_opinion(file: Path) -> Opinion:
    try:
        document = checker.load(file)
        return opinion_of(checker.check(document), document)
    except checker.UnreadableError as error:
        return Opinion("unreadable", reason=str(error))


def beyond_limits(python: Opinion) -> bool:
    """Whether the Python checker gave up. The Lean checker might then never end."""
    reason = python.reason or ""
    named = python.verdict == "rejected" and reason.startswith(_NAMING)
    return not python.passed and not named and bool(_LIMIT.search(reason))


def _figures(opinion: Opinion) -> tuple[int | None, ...]:
    return (opinion.value, opinion.bound, opinion.factor) if opinion.verdict == "accepted" else ()


def agreement(python: Opinion, lean: Opinion, file: Path) -> Agreement:
    """Compare two opinions of a file.

    ``unchecked`` is for a fault in a member that the Lean checker did not test. The Python checker
    reads those last, so it has then confirmed the routes, the value, the bound and the factor.
    """
    if python.verdict == lean.verdict != "crashed" and _figures(python) == _figures(lean):
        return "same"
    if beyond_limits(python):
        return "limit"
    if lean.verdict == "not-covered" and python.verdict != "unreadable":
        return "not covered"
    if python.verdict == "rejected" and str(python.reason).partition(": ")[0] in lean.unchecked:
        document = checker.load(file)
        if _figures(lean) == (document["value"], document["bound"], document["factor"]):
            return "unchecked"
    return "different"
