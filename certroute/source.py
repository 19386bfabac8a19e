"""An instance with the options it was read under, and the record of them in a certificate."""

import os
import warnings
from dataclasses import dataclass
from fractions import Fraction
from functools import cached_property
from math import floor, log10
from typing import Any

from certroute import formats
from certroute.checker import Task
from certroute.errors import InputError, InputWarning
from certroute.files import FilePath
from certroute.instance import Instance

PROBLEM_OPTIONS = ("problem", "budget", "regret", "start", "end", "closure")
READING_OPTIONS = (
    "distance",
    "id_column",
    "x_column",
    "y_column",
    "lat_column",
    "lon_column",
    "reward_column",
    "encoding",
    "decimal",
    "sheet",
)
LAYOUT_DIGITS = 9


@dataclass(frozen=True)
class Source:
    """An instance, how its file was read, and the names of the options that the user set."""

    instance: Instance
    reading: dict[str, Any]
    overridden: list[str]

    @cached_property
    def task(self) -> Task:
        return self.instance.task()

    def notes(self, method: str) -> dict[str, Any]:
        """What a certificate records besides its claims. No verdict rests on it."""
        record = {"method": method, "read": self.reading, "overrides": self.overridden}
        return record | layout_note(self.instance, self.task)


def split_options(options: dict[str, Any]) -> tuple[dict[str, Any], dict[str, Any]]:
    """The options that are set: those of reading, and those of the problem."""
    for name in options:
        if name not in READING_OPTIONS + PROBLEM_OPTIONS:
            raise TypeError(f"unexpected keyword argument {name!r}")
    reading, problem = (
        {name: options[name] for name in names if options.get(name) is not None}
        for names in (READING_OPTIONS, PROBLEM_OPTIONS)
    )
    return reading, problem


def open_source(instance: Instance | FilePath, options: dict[str, Any]) -> Source:
    """Read a file, or take an instance, and apply the options."""
    reading, problem = split_options(options)
    if isinstance(instance, Instance):
        if reading:
            raise InputError(f"{', '.join(reading)}: applies to a file, not to an Instance")
        return Source(instance.with_options(**problem), {}, list(problem))
    if not isinstance(instance, str | os.PathLike):
        raise TypeError(f"expected an Instance or a path, not {type(instance).__name__}")
    found = formats.read(instance, **reading, **problem)
    for message in found.warnings:
        warnings.warn(message, InputWarning, stacklevel=3)
    return Source(found, reading, list(problem))


def layout_note(instance: Instance, task: Task) -> dict[str, Any]:
    """The positions to draw, in integers, where the task itself has none."""
    layout = instance.layout
    if layout is None or task.points:
        return {}
    largest = max(abs(c) for point in layout.points for c in point) or 1
    scale = 10 ** min(30, max(0, LAYOUT_DIGITS - floor(log10(largest))))
    points = [[round(Fraction(c) * scale) for c in point] for point in layout.points]
    return {"layout": {"points": points, "scale": scale, "geographic": bool(layout.geographic)}}
