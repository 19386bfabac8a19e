"""What a solver is doing, on standard error: a live line on a terminal, else a few plain ones."""

import os
import sys
import time
from collections.abc import Callable, Iterator
from contextlib import AbstractContextManager, contextmanager
from fractions import Fraction

from certroute.checker.core.task import decimal
from certroute.report.text import gap, plain
from certroute.result import rounded
from certroute.solvers.engine.control import Progress

Reporter = Callable[[Progress], None]

FIRST_LINE_SECONDS = 2.0
LONGEST_PAUSE = 30.0


class Status:
    """The latest stage, value and bound. A report without a figure keeps the last one."""

    def __init__(self) -> None:
        self.latest = Progress("reading")
        self.began = time.monotonic()

    def update(self, progress: Progress) -> None:
        value = self.latest.value if progress.value is None else progress.value
        bound = self.latest.bound if progress.bound is None else progress.bound
        self.latest = Progress(progress.stage, value, bound)

    def elapsed(self) -> float:
        return time.monotonic() - self.began

    def __str__(self) -> str:
        stage, value, bound = self.latest
        figures = [(k, v) for k, v in (("value", value), ("bound", bound)) if v is not None]
        parts = [f"{name} {decimal(rounded(Fraction(v), 8))}" for name, v in figures]
        if value is not None and bound is not None:
            parts.append(f"gap {gap(value, bound)}")
        return "  ".join([f"{self.elapsed():.0f} s", plain(stage), *parts])


def display() -> AbstractContextManager[Reporter]:
    """Show progress for the length of a ``with`` block, which gets the function to report to."""
    return _live() if sys.stderr.isatty() and os.environ.get("TERM") != "dumb" else _lines()


@contextmanager
def _live() -> Iterator[Reporter]:
    from rich.console import Console
    from rich.live import Live
    from rich.spinner import Spinner
    from rich.text import Text

    status, spinner = Status(), Spinner("line")

    def draw() -> Spinner:
        spinner.update(text=Text(str(status)))
        return spinner

    console = Console(stderr=True, markup=False, emoji=False, highlight=False, soft_wrap=True)
    with Live(console=console, get_renderable=draw, transient=True, redirect_stdout=False):
        yield status.update


@contextmanager
def _lines() -> Iterator[Reporter]:
    """Nothing for short work; then lines at growing intervals, for a log."""
    status, due = Status(), FIRST_LINE_SECONDS

    def report(progress: Progress) -> None:
        nonlocal due
        status.update(progress)
        if (now := status.elapsed()) >= due:
            due = now + min(now, LONGEST_PAUSE)
            print(status, file=sys.stderr, flush=True)

    yield report
