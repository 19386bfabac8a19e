"""Whether a true certificate is about the instance that the user has in mind.

The certificate's notes come from its maker. They may say how to read the file and which options
were set by hand, but they can never make a difference pass in silence: each one that is used is
reported as an override, and the values are taken from the instance that the checker judged.
"""

import os
from collections.abc import Mapping
from contextlib import suppress
from fractions import Fraction
from typing import Any, NamedTuple

from certroute.checker import RejectedError, Task
from certroute.checker.core.document import items, need, shown
from certroute.checker.core.task import decimal
from certroute.errors import InputError
from certroute.formats.files.writing import FilePath
from certroute.formats.instances.reader import opened
from certroute.model.advice import cautions_of
from certroute.model.freezing import Setting
from certroute.model.instance import Instance
from certroute.model.notes import defaults_of, facts, options_of
from certroute.model.options import CORE, PROBLEM, READING, flag, parsed
from certroute.model.question import Question, departures
from certroute.model.units import Quantity, Units
from certroute.referee.differences import first, node_differences, task_differences
from certroute.result import Override

MAX_OPTION_LENGTH = 1000
_NEED_THE_FILE = ("stay", "stay_per_load", "all_constraints", "arrive")
_LIMITS = ("budget", "regret", "max_ride")
# These only pick what the file holds, or how it is shown. Any other makes another question.
_HARMLESS = ("all_constraints", "arrive", "encoding", "id_column")


class Match(NamedTuple):
    """What a certificate is about: a name, how it departs from it, and the notes that hold."""

    name: str
    overrides: tuple[Override, ...]
    facts: dict[str, Any]
    cautions: tuple[str, ...]


def refuse_unusable(reading: Mapping[str, Any], wanted: Mapping[str, Any], strict: bool) -> None:
    """Raise ``InputError`` for the options that say nothing without an instance."""
    if reading or strict:
        raise InputError("--strict and the reading options apply to a file: give --instance")
    for name in wanted.keys() & _NEED_THE_FILE:
        raise InputError(f"{flag(name)} applies to a file: give --instance")


def insist(task: Task, wanted: Mapping[str, Any], units: Units | None = None) -> None:
    """Reject a task unless it has these options."""
    values = {name: parsed(name, value) for name, value in wanted.items()}
    core = Question.of(task).core(task.ids)
    for name in (name for name in values if name in CORE):
        own, value = core[name], values[name]
        if isinstance(value, Quantity):
            value = (units or Question(**values).units).measured(value, flag(name))
            if name == "regret" and task.side.ride is not None:  # the lesser limit is the task's
                own = Fraction(task.limit, task.scale)
                value = min(value, Fraction(task.side.ride, task.scale))
        reason = f"the certificate has {_phrase(name, own)}, and you ask for {_phrase(name, value)}"
        need(_text(own) == _text(value), reason)
    if units is None and (others := {k: v for k, v in wanted.items() if k not in CORE}):
        try:
            asked = Instance.from_task(task).with_options(**others).task()
        except InputError as error:
            raise RejectedError(str(error)) from None
        first(task_differences(task, asked), "by your options")


def match(
    task: Task,
    notes: Any,
    instance: Instance | FilePath,
    reading: Mapping[str, Any],
    wanted: Mapping[str, Any],
) -> Match:
    """Reject a task unless it is this instance's, under ``wanted`` and what ``notes`` declare."""
    notes = notes if type(notes) is dict else {}
    question = {"problem": task.problem, **_recorded_options(notes), **wanted}
    given = _reopen(instance, _recorded_reading(notes), reading, question)
    first(node_differences(task, given))
    by_hand = options_of(given) | {k: v for k, v in wanted.items() if k not in CORE}
    others = _recorded_options(notes) | by_hand
    core = Question.of(task).core(task.ids)
    try:
        asked = given.with_options(**core, **others)
        if "budget" in wanted:  # under --all-constraints, the file's own limit may be the lesser
            wanted = {**wanted, "budget": asked.with_options(budget=wanted["budget"]).budget}
        insist(task, wanted, asked._setting.question.units)
        overrides = _core_overrides(core, given, asked, _allowed(notes, instance, given, wanted))
        known = asked.task()
    except InputError as error:
        raise RejectedError(f"its options do not fit the file: {error}") from None
    first(task_differences(task, known), "in the file" + " under your options" * bool(by_hand))
    own = _stated_by_file(given)
    for name, value in departures(options_of(asked), own).items():
        overrides.append(Override(name, _text(value) or "", _text(own.get(name))))
    name = given.name
    if not isinstance(instance, Instance):
        name = os.fspath(instance)
        overrides[:0] = [Override(option, value, None) for option, value in given._reading.items()]
    unasked = [o for o in overrides if o.option not in {*wanted, *reading}]
    cautions = _cautions(unasked, given, wanted)
    if (stated := _stated(given, asked)).question.amount("budget") == asked.budget:
        cautions += cautions_of(stated)
    return Match(name, tuple(overrides), facts(asked, known), cautions)


def _stated_by_file(given: Instance) -> dict[str, Any]:
    """The other options as the file has them, with the limits that it states and may not apply."""
    setting = given._setting
    limits = {
        kind: _text(stated.value)
        for kind, stated in setting.stated.items()
        if kind in ("capacity", "vehicles") and not isinstance(stated.value, InputError)
    }
    return limits | setting.question.others(given.ids)


def _cautions(
    unasked: list[Override], given: Instance, wanted: Mapping[str, Any]
) -> tuple[str, ...]:
    """Name each override that the user did not give, if it changes a question that they asked.

    Where neither they nor the file set a limit, the whole question is the certificate's.
    """
    found = [
        f"the certificate declares {flag(option, own)}, and the file's is {file}"
        for option, own, file in unasked
        if file is not None
    ]
    asks = any(name in wanted or given._setting.question[name] for name in _LIMITS)
    added = [flag(o, own) for o, own, file in unasked if file is None and o not in _HARMLESS]
    with suppress(InputError):
        added = [a for a in added if a != flag("problem", given.with_options(**wanted).problem)]
    if asks and added:
        found.append(f"the certificate declares {' '.join(added)}, which you did not ask for")
    return tuple(f"{caution}; --strict rejects that" for caution in found)


def _allowed(
    notes: dict[str, Any], instance: Instance | FilePath, given: Instance, wanted: Mapping[str, Any]
) -> set[str]:
    """The core options in which the certificate may depart from the instance."""
    allowed = {*wanted, *_recorded_overrides(notes)}
    if isinstance(instance, Instance):
        stated = given._setting.question.core(given.ids)
        allowed -= departures(stated, defaults_of(given)).keys() - wanted.keys()
    with suppress(InputError):  # a budget alone means a tour, here as on solve
        allowed.add(f"problem {given.with_options(**wanted).problem}")
    return allowed


def _stated(given: Instance, asked: Instance) -> Setting:
    """The file's own problem and limits, under the side constraints that are asked for."""
    options = asked._question.others(asked.ids)
    return Setting(given._contents, given._question.changed(given.ids, options))


def _core_overrides(
    core: dict[str, Any], given: Instance, asked: Instance, allowed: set[str]
) -> list[Override]:
    theirs, overrides = _stated(given, asked).question.core(given.ids), []
    for name, own in departures(core, theirs).items():
        both = f"the certificate has {_phrase(name, own)}, the file {_phrase(name, theirs[name])}"
        advice = f"if that is meant, give {flag(name, str(_text(own)))}"
        need(name in allowed or f"{name} {own}" in allowed, f"{both}; {advice}")
        overrides.append(Override(name, _text(own) or "no", _text(theirs[name])))
    return overrides


def _text(value: Any) -> str | None:
    if isinstance(value, list):
        return ", ".join(map(str, value))
    if isinstance(value, bool):
        return "yes" if value else None
    return decimal(value) if isinstance(value, Fraction) else None if value is None else str(value)


def _phrase(name: str, value: Any) -> str:
    if _text(value) is None:
        return f"no {name}"
    return "a closure" if name == "closure" else f"{name} {_text(value)}"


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
        need(name in CORE, f"notes: {shown(name)} is no option of the problem")
    return names


def _recorded_options(notes: dict[str, Any]) -> dict[str, Any]:
    recorded = notes.get("options", {})
    need(type(recorded) is dict, f"notes: the options are {shown(recorded)}")
    for name, value in recorded.items():
        need(name in PROBLEM and name not in CORE, f"notes: {shown(name)} is no side constraint")
        parts = value if type(value) is list and PROBLEM[name].kind == "nodes" else [value]
        usable = all(
            type(p) in (str, int, bool) and len(str(p)) <= MAX_OPTION_LENGTH for p in parts
        )
        need(usable, f"notes: the option {name} is {shown(value)}")
    return dict(recorded)


def _reopen(
    instance: Instance | FilePath,
    recorded: dict[str, Any],
    reading: Mapping[str, Any],
    question: Mapping[str, Any],
) -> Instance:
    if isinstance(instance, Instance):
        return opened(instance, reading, question)
    try:
        # A second file is the user's to name: a certificate cannot have one opened.
        options = {**{k: v for k, v in recorded.items() if k != "matrix"}, **reading}
        return opened(instance, options, question)
    except InputError as error:
        if "matrix" in recorded and "matrix" not in reading:
            raise InputError(
                f"{error} (the certificate was made with --matrix: give it too)"
            ) from None
        if not recorded.keys() - reading.keys():
            raise
        opened(instance, reading, question)  # raises if the fault is the file's own
        raise RejectedError(f"the recorded reading options do not fit: {error}") from None
