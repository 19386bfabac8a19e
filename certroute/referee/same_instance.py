"""Whether a true certificate is about the instance that the user has in mind.

The certificate's notes come from its maker. They may say how to read the file and which options
were set by hand, but they can never make a difference pass in silence: each one that is used is
reported as an override, and the values are taken from the instance that the checker judged.
"""

import os
from collections.abc import Iterator, Mapping
from contextlib import suppress
from dataclasses import replace
from fractions import Fraction
from typing import Any

from certroute.checker import RejectedError, Task
from certroute.checker.core.document import items, need, shown
from certroute.checker.core.task import decimal
from certroute.errors import InputError
from certroute.formats.files.writing import FilePath
from certroute.formats.instances.reader import opened
from certroute.model.instance import Instance
from certroute.model.notes import layout_note
from certroute.model.options import PROBLEM, READING, flag, parsed, split
from certroute.model.question import Question, departures
from certroute.result import Override, Result

MAX_OPTION_LENGTH = 1000


def confirm(
    result: Result, instance: Instance | FilePath | None, options: Mapping[str, Any], strict: bool
) -> Result:
    """Turn a verdict into a rejection unless it is about ``instance`` and has these options."""
    reading, wanted = split(options, READING, PROBLEM)
    if instance is None and (reading or strict):
        raise InputError("--strict and the reading options apply to a file: give --instance")
    wanted = {name: parsed(name, value) for name, value in wanted.items()}
    certificate = result.certificate
    if result.verdict == "rejected" or certificate is None or (instance is None and not wanted):
        return result
    task = Task(certificate["instance"])
    notes = certificate["notes"] if type(certificate["notes"]) is dict else {}
    try:
        _insist(Question.of(task).stated(task.ids), wanted)
        if instance is None:
            return result
        trusted = {} if strict else notes
        given = _reopen(instance, _recorded_reading(trusted), reading)
        allowed = {*wanted, *_recorded_overrides(trusted)}
        if isinstance(instance, Instance):
            allowed -= set(departures(given._stated, given._stated_by_file)) - set(wanted)
        with suppress(InputError):  # a budget alone means a tour, here as on solve
            if given.with_options(**wanted).problem == task.problem:
                allowed.add("problem")
        overrides, known = _compare(task, given, allowed)
        if not isinstance(instance, Instance):
            overrides = (
                *(Override(*option, None) for option in given._reading.items()),
                *overrides,
            )
    except RejectedError as error:
        reason = f"another instance: {error}"
        return Result("rejected", reason, result.problem, result.instance, certificate=certificate)
    # A map is then drawn from the file's positions, not from those that the notes offer.
    notes = {k: v for k, v in notes.items() if k != "layout"} | layout_note(given, known)
    name = instance.name if isinstance(instance, Instance) else os.fspath(instance)
    certificate = certificate | {"notes": notes}
    return replace(result, certificate=certificate, matches=name, overrides=overrides)


def _insist(question: dict[str, Any], wanted: dict[str, Any]) -> None:
    for name, value in wanted.items():
        own = question[name]
        reason = f"the certificate has {_phrase(name, own)}, and you ask for {_phrase(name, value)}"
        need(_text(own) == _text(value), reason)


def _text(value: Any) -> str | None:
    if isinstance(value, bool):
        return "yes" if value else None
    return decimal(value) if isinstance(value, Fraction) else None if value is None else str(value)


def _phrase(name: str, value: Any) -> str:
    if _text(value) is None:
        return f"no {name}"
    return "a closure" if name == "closure" else f"{name} {_text(value)}"


def _compare(task: Task, given: Instance, allowed: set[str]) -> tuple[tuple[Override, ...], Task]:
    """The overrides that turn the file into the task, and the file's task under them."""
    _first(_node_differences(task, given))
    question, asked = Question.of(task).stated(task.ids), given._stated
    overrides = []
    for name, own in departures(question, asked).items():
        difference = (
            f"the certificate has {_phrase(name, own)}, the file {_phrase(name, asked[name])}"
        )
        need(name in allowed, f"{difference}; if that is meant, give {flag(name, str(_text(own)))}")
        overrides.append(Override(name, _text(own) or "no", _text(asked[name])))
    known = given.with_options(**question).task()
    _first(_reward_differences(task, known))
    _first(_distance_differences(task, known))
    return tuple(overrides), known


def _recorded_reading(notes: dict[str, Any]) -> dict[str, Any]:
    recorded = notes.get("read", {})
    need(type(recorded) is dict, f"notes: the reading options are {shown(recorded)}")
    for name, value in recorded.items():
        need(name in READING, f"notes: {shown(name)} is no reading option")
        usable = type(value) is str and len(value) <= MAX_OPTION_LENGTH
        need(usable, f"notes: the option {name} is {shown(value)}")
    return dict(recorded)


def _recorded_overrides(notes: dict[str, Any]) -> list[str]:
    names = items(notes.get("overrides", []), "notes: overrides")
    for name in names:
        need(name in tuple(PROBLEM), f"notes: {shown(name)} is no option of the problem")
    return names


def _reopen(
    instance: Instance | FilePath, recorded: dict[str, Any], reading: dict[str, Any]
) -> Instance:
    if isinstance(instance, Instance):
        return opened(instance, reading)
    try:
        return opened(instance, recorded | reading)
    except InputError as error:
        if not recorded.keys() - reading.keys():
            raise
        opened(instance, reading)  # raises if the fault is the file's own
        raise RejectedError(f"the recorded reading options do not fit: {error}") from None


def _first(differences: Iterator[tuple[str, object, object]]) -> None:
    for what, own, theirs in differences:
        raise RejectedError(f"{what} is {own} in the certificate, {theirs} in the file")


def _node_differences(task: Task, instance: Instance) -> Iterator[tuple[str, object, object]]:
    if task.n != len(instance.ids):
        yield "the number of nodes", task.n, len(instance.ids)
    for place, (own, theirs) in enumerate(zip(task.ids, instance.ids, strict=True), 1):
        if str(own) != str(theirs):
            yield f"the id in place {place}", repr(own), repr(theirs)


def _unequal(
    own: list[int], own_scale: int, theirs: list[int], their_scale: int
) -> Iterator[tuple[int, str, str]]:
    """The places at which two lists of fractions differ, with both values."""
    if own_scale != their_scale or own != theirs:
        for place, (a, b) in enumerate(zip(own, theirs, strict=True)):
            if a * their_scale != b * own_scale:
                yield place, decimal(Fraction(a, own_scale)), decimal(Fraction(b, their_scale))


def _reward_differences(task: Task, known: Task) -> Iterator[tuple[str, object, object]]:
    for v, *both in _unequal(task.rewards, task.reward_scale, known.rewards, known.reward_scale):
        yield f"the reward of node {task.ids[v]}", both[0], both[1]


def _distance_differences(task: Task, known: Task) -> Iterator[tuple[str, object, object]]:
    ids = task.ids
    if task.points and known.points:
        if task.rule != known.rule:
            yield "the distance rule", task.rule, known.rule
        for v, (p, q) in enumerate(zip(task.points, known.points, strict=True)):
            for axis, own, theirs in _unequal(p, task.point_scale, q, known.point_scale):
                yield f"the {'xy'[axis]} coordinate of node {ids[v]}", own, theirs
        return
    for u in range(task.n):
        for v, own, theirs in _unequal(task.row(u), task.scale, known.row(u), known.scale):
            yield f"the distance from {ids[u]} to {ids[v]}", own, theirs
