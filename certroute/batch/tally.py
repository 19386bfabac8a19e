"""The counts and means of a batch's rows."""

from collections import Counter
from fractions import Fraction
from math import ceil

from certroute.batch.results import UNRECORDED, Record
from certroute.checker.core.task import decimal
from certroute.result import rounded

_DIGITS = 6
_STEPS = 10**15  # each gap is rounded up to one of these, which keeps the sum small


class Tally:
    """Counts the rows of one run, whether they are new or resumed."""

    def __init__(self, total: int) -> None:
        self.total, self.resumed, self.optimal, self.verified = total, 0, 0, 0
        self.verdicts: Counter[str] = Counter()
        self._doubts: Counter[str] = Counter()
        self._values = self._bounds = self._gaps = Fraction(0)

    def add(self, record: Record, is_new: bool) -> None:
        self.verdicts[record.verdict] += 1
        self.optimal += record.optimal.lower() == "true"
        self.verified += record.verified.lower() == "true"
        self.resumed += not is_new
        if record.ignored == UNRECORDED:
            self._doubts["with no record of what is ignored"] += 1
        elif record.ignored:
            self._doubts["with constraints ignored"] += 1
        if record.cautions:
            self._doubts["with a caution"] += 1
        if record.verdict == "accepted":
            value, bound = Fraction(record.value), Fraction(record.bound)
            self._values += value
            self._bounds += bound
            if value != bound:
                gap = abs(bound - value) / max(abs(bound), abs(value))
                self._gaps += Fraction(ceil(gap * _STEPS), _STEPS)

    def __str__(self) -> str:
        parts = [f"{count} {verdict}" for verdict, count in sorted(self.verdicts.items())]
        parts += [f"{self.verified} verified"] * bool(self.verified)
        parts += [f"{self.optimal} proved optimal", f"{self.resumed} from an earlier run"]
        parts += [f"{count} {doubt}" for doubt, count in sorted(self._doubts.items())]
        return f"{self.verdicts.total()} of {self.total} instances: {', '.join(parts)}"

    def means(self) -> str:
        """The mean proved gap, value and bound, and the rows that they leave out."""
        accepted, rows = self.verdicts["accepted"], self.verdicts.total()
        if not accepted:
            return "no mean proved gap, since nothing is accepted"
        value, bound = (rounded(x / accepted, _DIGITS) for x in (self._values, self._bounds))
        line = (
            f"mean proved gap {_percent(self._gaps / accepted)} over {accepted} accepted "
            f"(mean value {decimal(value)}, mean bound {decimal(bound)})"
        )
        if accepted == rows:
            return line
        others = [
            f"{n} {verdict}"
            for verdict, n in sorted(self.verdicts.items())
            if verdict != "accepted"
        ]
        at_worst = _percent((self._gaps + rows - accepted) / rows)
        left_out = " and ".join(others)
        return f"{line}; this leaves out {left_out}: counted as 100%, the mean is {at_worst}"


def _percent(share: Fraction) -> str:
    return f"{ceil(round(share, 12) * 10_000) / 100 or 0.01:.2f}%" if share else "0%"
