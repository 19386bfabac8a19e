"""What the Lean checker's program says of files of plain JSON."""

import json
from collections.abc import Sequence
from math import inf
from pathlib import Path
from typing import NamedTuple

from certroute.verified.processes import run

VERDICTS = ("accepted", "infeasible", "rejected", "unreadable", "not-covered")
EXIT_CODES = range(4)  # those that go with a verdict


class Opinion(NamedTuple):
    """One checker's verdict, in the certificate's own integers."""

    verdict: str  # one of VERDICTS, or crashed
    value: int | None = None
    bound: int | None = None
    factor: int | None = None
    reason: str | None = None
    unchecked: tuple[str, ...] = ()  # the certificate's members that the verdict says nothing of

    @property
    def passed(self) -> bool:
        return self.verdict in ("accepted", "infeasible")

    def __str__(self) -> str:
        figures = {"value": self.value, "bound": self.bound, "factor": self.factor}
        said = ", ".join(f"{name} {x}" for name, x in figures.items() if x is not None)
        return self.verdict + f" ({said or self.reason})" * bool(said or self.reason)


def opinion_in(line: str) -> Opinion:
    """Read a line of the program's output."""
    try:
        said = json.loads(line)
        opinion = Opinion(**said | {"unchecked": tuple(said["unchecked"])})
    except (ValueError, KeyError, TypeError):
        opinion = Opinion("")
    if opinion.verdict not in VERDICTS:
        return Opinion("crashed", reason=f"it printed {line[:100]!a}, which is no verdict")
    return opinion


def opinions(program: Path, files: Sequence[Path], seconds: float = inf) -> list[Opinion]:
    """One opinion for each file. A run that fails, or takes longer, has crashed on one of them."""
    found: list[Opinion] = []
    while left := files[len(found) :]:
        ended = run([program, *(file.absolute() for file in left)], seconds=seconds)
        lines = ended.out.split("\n")[:-1]
        if ended.code in EXIT_CODES and len(lines) == len(left):
            found += map(opinion_in, lines)
        else:
            found += map(opinion_in, lines[: len(left) - 1])
            found.append(Opinion("crashed", reason=ended.cause))
    return found
