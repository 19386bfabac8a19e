"""The parts of a lesson on a rounding: steps of prose, each with small maps of the same nodes."""

from collections import Counter
from collections.abc import Iterable, Sequence
from fractions import Fraction
from typing import NamedTuple

from certroute.checker import Task
from certroute.checker.core.task import decimal
from certroute.report.picture.chart import Point
from certroute.report.picture.drawing import COLOURS, DASHES

Path = Sequence[int]


class Stroke(NamedTuple):
    path: Path
    colour: str
    weight: float = 1  # between 0 and 1; shown as the line's thickness
    dashes: tuple[int, ...] = ()
    directed: bool = True

    def through(self, points: list[Point]) -> list[Point]:
        return [points[v] for v in self.path]


class Panel(NamedTuple):
    title: str
    note: str
    strokes: list[Stroke]
    ringed: Sequence[int] = ()

    @property
    def nodes(self) -> list[int]:
        return sorted({v for stroke in self.strokes for v in stroke.path}.union(self.ringed))


class Step(NamedTuple):
    """A heading, its explanation, and rows of panels, each row under an optional caption."""

    title: str
    text: str
    rows: list[tuple[str, list[Panel]]]


def coloured(paths: Iterable[Path]) -> list[Stroke]:
    """Paths in the colours and dashes of the main map."""
    return [
        Stroke(path, COLOURS[i % len(COLOURS)], dashes=DASHES[i // len(COLOURS) % len(DASHES)])
        for i, path in enumerate(paths)
    ]


def summed(weighted: Iterable[tuple[int, Iterable[Path]]], unit: int) -> list[Stroke]:
    """Add up weighted sets of arcs. An arc with less than ``unit`` in all is thin and dashed."""
    flow: Counter[tuple[int, ...]] = Counter()
    for weight, arcs in weighted:
        flow.update({tuple(arc): weight for arc in arcs})
    whole = unit - unit // 10**6  # an exact point keeps the LP solver's rounding errors
    return [
        Stroke(arc, COLOURS[0], min(weight, unit) / unit, (8, 4) if weight < whole else ())
        for arc, weight in sorted(flow.items())
    ]


def about(value: Fraction) -> str:
    """A figure to three decimals, or three digits if it is small, marked if that rounds it."""
    places = 3
    while value and abs(value) * 10**places < 100:
        places += 1
    near = round(value, places)
    return "≈" * (near != value) + decimal(near)


def length(task: Task, amount: int | Fraction) -> str:
    return about(Fraction(amount, task.scale))


def regret(task: Task, path: Path) -> int:
    """A path's length less the direct distance between its ends, wherever it starts."""
    return task.length(list(path)) - task.distance(path[0], path[-1])
