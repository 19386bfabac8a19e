"""An instance with the options it was read under, and the record of them in a certificate."""

import os
import shlex
import warnings
from dataclasses import dataclass, fields
from fractions import Fraction
from functools import cached_property
from math import floor, log10
from typing import Any

from certroute import formats
from certroute.checker import Task
from certroute.errors import InputError, InputWarning
from certroute.files import FilePath
from certroute.goal import USES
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


@dataclass(frozen=True, eq=False, repr=False, kw_only=True)
class FileInstance(Instance):
    """An instance that remembers, through ``with_options``, its file's own question."""

    _reading: dict[str, Any]
    _defaults: dict[str, Any]


@dataclass(frozen=True)
class Source:
    """An instance, the options that its file was read with, and what the file itself asks."""

    instance: Instance
    reading: dict[str, Any]
    defaults: dict[str, Any]

    @cached_property
    def task(self) -> Task:
        return self.instance.task()

    @property
    def asked(self) -> dict[str, Any]:
        """The options of the problem as they now stand, complete or not."""
        return _asked(self.instance)

    def set_by_hand(self) -> set[str]:
        """The options of the instance that came from the user and not from a file."""
        own = (
            self.defaults if isinstance(self.instance, FileInstance) else dict.fromkeys(self.asked)
        )
        return set(departures(self.asked, own))

    def notes(self, method: str) -> dict[str, Any]:
        """What a certificate records besides its claims. No proof rests on it."""
        overrides = list(departures(question_of(self.task), self.defaults))
        record = {"method": method, "read": self.reading, "overrides": overrides}
        return record | layout_note(self.instance, self.task)


def question_of(task: Task) -> dict[str, Any]:
    """The value of each option of the problem; None for one that the problem does not use."""
    limit = Fraction(task.limit, task.scale)
    end = None if task.end is None else task.ids[task.end]
    used = {"budget": limit, "regret": limit, "end": end}
    question: dict[str, Any] = {
        "problem": task.problem,
        "start": task.ids[task.start],
        "closure": task.closure,
    }
    question |= {name: used[name] for name in USES[task.problem]}
    return {name: question.get(name) for name in PROBLEM_OPTIONS}


def departures(question: dict[str, Any], defaults: dict[str, Any]) -> dict[str, Any]:
    """The options that a question sets otherwise than the file does."""
    given = {k: v for k, v in question.items() if v is not None}
    return {k: v for k, v in given.items() if defaults[k] is None or str(v) != str(defaults[k])}


def _asked(instance: Instance) -> dict[str, Any]:
    stated = {name: getattr(instance, name) for name in PROBLEM_OPTIONS if name != "closure"}
    return stated | {"closure": instance._goal.closure}


def flag(option: str, value: str) -> str:
    """An option as it is typed on the command line."""
    return (
        "--closure" if option == "closure" else f"--{option.replace('_', '-')} {shlex.quote(value)}"
    )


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
    if isinstance(instance, str | os.PathLike):
        instance = _read(instance, reading)
    elif not isinstance(instance, Instance):
        raise TypeError(f"expected an Instance or a path, not {type(instance).__name__}")
    elif reading:
        raise InputError(f"{', '.join(reading)}: applies to a file, not to an Instance")
    if isinstance(instance, FileInstance):
        return Source(instance.with_options(**problem), instance._reading, instance._defaults)
    return Source(instance.with_options(**problem), {}, _asked(instance))


def _read(path: FilePath, reading: dict[str, Any]) -> FileInstance:
    found = formats.read(path, **reading)
    for message in found.warnings:
        warnings.warn(message, InputWarning, stacklevel=4)
    members = {member.name: getattr(found, member.name) for member in fields(found)}
    recorded = {name: str(value) for name, value in reading.items()}
    return FileInstance(**members, _reading=recorded, _defaults=_asked(found))


def layout_note(instance: Instance, task: Task) -> dict[str, Any]:
    """The positions to draw, in integers, where the task itself has none."""
    layout = instance.layout
    if layout is None or task.points:
        return {}
    largest = max(abs(c) for point in layout.points for c in point) or 1
    scale = 10 ** min(30, max(0, LAYOUT_DIGITS - floor(log10(largest))))
    points = [[round(Fraction(c) * scale) for c in point] for point in layout.points]
    return {"layout": {"points": points, "scale": scale, "geographic": bool(layout.geographic)}}
