"""What ``solve``, ``check`` and ``certify`` return."""

import json
from dataclasses import dataclass, field, fields, replace
from decimal import Context, Decimal
from fractions import Fraction
from typing import Any, NamedTuple, Self

from certroute.checker import Task, Verdict, unreachable
from certroute.checker.core.task import decimal
from certroute.errors import InputError
from certroute.formats.files.writing import FilePath, certificate_bytes, write_atomically
from certroute.model.wording import worded

LP_DIGITS = 12


class Override(NamedTuple):
    """An option that the certificate sets, where the instance file says otherwise or nothing."""

    option: str
    certificate: str
    file: str | None


class Improvement(NamedTuple):
    """Feasible routes that beat the ones given to ``certify``."""

    value: Fraction
    routes: list[list[int | str]]


@dataclass(frozen=True)
class Result(Verdict):
    """The checker's verdict, with the certificate that it is about. True when accepted.

    Attributes
    ----------
    verdict, reason
        ``"accepted"``, ``"rejected"`` or ``"infeasible"``, and why for the last two.
    problem, instance
        The problem's name, and one line that describes the instance.
    routes
        Lists of node ids. Each begins with the start, and a tour ends with it too.
    value, bound, optimal
        The routes' objective, the proved limit on any solution's, and whether they meet.
    lp_value, factor
        The value of the paper's LP and its guarantee, where the certificate proves them.
    certificate
        The document that was checked; None when ``certify`` rejects a solution.
    matches, overrides
        What ``check`` compared the certificate with, and the options in which they differ.
    better
        The value and routes of a better solution that ``certify`` came across.
    remarks
        How ``certify`` understood the solution, where there was a choice.
    ignored
        The constraints in the input that the verdict does not cover.
    cautions
        Those remarks that put the verdict in doubt, such as another reading of a solution.
    walks
        For an instance made from a graph, the routes along its edges, with every junction.
    verified, unverified
        Whether the Lean checker reached the same verdict, value and bound, which is never said of
        a rejection; and what it then left to the Python checker alone.
    """

    certificate: dict[str, Any] | None = field(default=None, repr=False)
    matches: str | None = None
    overrides: tuple[Override, ...] = ()
    better: Improvement | None = None
    remarks: tuple[str, ...] = ()
    ignored: tuple[str, ...] = ()
    cautions: tuple[str, ...] = ()
    walks: list[list[int | str]] | None = None
    verified: bool = False
    unverified: tuple[str, ...] = ()

    @classmethod
    def _of(cls, verdict: Verdict, certificate: dict[str, Any]) -> Self:
        members = {member.name: getattr(verdict, member.name) for member in fields(Verdict)}
        kind = verdict.verdict == "infeasible" and unreachable.KINDS.get(
            certificate["proof"]["kind"]
        )
        if kind and certificate["version"] > 1:  # the same reason, in minutes and times of day
            task = worded(Task(certificate["instance"]), certificate["notes"])
            members["reason"] = kind.prove(task, certificate["proof"])
        result = cls(**members, certificate=certificate)
        noted = result._note("ignored")
        texts = [text for text in noted if type(text) is str] if type(noted) is list else []
        return replace(result, ignored=tuple(texts))

    def _note(self, name: str) -> Any:
        """One of the certificate's notes, or None. They come from its maker, unchecked."""
        notes = (self.certificate or {}).get("notes")
        return notes.get(name) if type(notes) is dict else None

    def save(self, path: FilePath) -> None:
        """Write the certificate, gzipped if the name ends in ``.gz``."""
        if self.certificate is None:
            raise InputError(f"{path}: a rejected solution has no certificate to write")
        write_atomically(path, certificate_bytes(path, self.certificate))

    def to_json(self) -> dict[str, Any]:
        """The object that ``--json`` prints. Whole numbers are ``int``, and others ``float``."""
        better = self.better and {"value": _number(self.better.value), "routes": self.better.routes}
        return {
            "verdict": self.verdict,
            "reason": self.reason,
            "problem": self.problem,
            "routes": self.routes,
            "value": _number(self.value),
            "bound": _number(self.bound),
            "optimal": self.optimal,
            "lp_value": _number(None if self.lp_value is None else rounded(self.lp_value)),
            "lp_optimal": self.lp_optimal,
            "lp_solver": solver if type(solver := self._note("lp_solver")) is str else None,
            "factor": self.factor,
            "ignored": list(self.ignored),
            "instance": self.instance,
            "matches": self.matches,
            "overrides": [override._asdict() for override in self.overrides],
            "better": better,
            "remarks": list(self.remarks),
            "cautions": list(self.cautions),
            "verified": self.verified,
            "unverified": list(self.unverified),
        }


def rounded(value: Fraction, digits: int = LP_DIGITS) -> Fraction:
    """Round to so many significant digits, but never within the whole part."""
    context = Context(prec=max(digits, len(str(abs(int(value))))))
    return Fraction(context.divide(Decimal(value.numerator), Decimal(value.denominator)))


class _Decimal(float):
    """A float that remembers all its digits, for ``json_text``."""

    digits: str


def _number(value: Fraction | None) -> int | float | None:
    if value is None or value.denominator == 1:
        return None if value is None else value.numerator
    digits = decimal(value)
    if "/" in digits:  # only a hand-made certificate has a unit that is no power of ten
        digits = decimal(rounded(value, 40))
    number = _Decimal(digits)
    number.digits = digits
    return number


def json_text(value: Any) -> str:
    """Write the object of ``Result.to_json`` with every digit of its numbers."""
    if isinstance(value, dict):
        return "{" + ", ".join(f"{json.dumps(k)}: {json_text(v)}" for k, v in value.items()) + "}"
    return value.digits if isinstance(value, _Decimal) else json.dumps(value)
