"""The verdict on a certificate, as one about the instance and the options that a user names."""

import os
from collections.abc import Callable, Mapping
from dataclasses import replace
from pathlib import Path
from typing import Any

from certroute import checker
from certroute.checker import RejectedError, Task, Verdict
from certroute.checker.verdict import FORMAT, VERSION, describe
from certroute.errors import InputError
from certroute.formats.files.writing import FilePath
from certroute.model.instance import Instance
from certroute.model.notes import FACTS
from certroute.model.options import CAUTION, PROBLEM, READING, parsed, split
from certroute.referee import same_instance
from certroute.result import Result


def refuse_ignored(ignored: tuple[str, ...], caution: Mapping[str, Any]) -> None:
    """Raise ``InputError`` if a constraint is ignored, and the user has forbidden that."""
    if ignored and caution.get("refuse_ignored"):
        raise InputError(f"--refuse-ignored: the verdict would not cover {'; '.join(ignored)}")


def lean_checker(certificate: Result | dict[str, Any] | FilePath) -> Path:
    """The Lean checker's program. A missing file is an error before a long build, not after."""
    from certroute.verified.building import built

    if isinstance(certificate, str | os.PathLike) and not os.path.exists(certificate):
        _loaded(certificate)
    return built()


def checked(
    certificate: Result | dict[str, Any] | FilePath,
    instance: Instance | FilePath | None,
    strict: bool,
    options: Mapping[str, Any],
    enter: Callable[[str], None],
    lean: Path | None = None,
) -> Result:
    """Do what :func:`certroute.check` says, and name each stage to ``enter``.

    ``lean`` is the program of the Lean checker, if that is to run too.
    """
    reading, wanted, caution = split(options, READING, PROBLEM, CAUTION)
    for option, value in wanted.items():
        parsed(option, value)  # a bad value is an error, whatever the certificate holds
    if instance is None:
        same_instance.refuse_unusable(reading, wanted, strict)
    enter("reading the certificate")
    document, name, text = _loaded(certificate, keep_text=lean is not None)
    found = None
    # The instance is compared first: that is quick, and a proof may take long.
    if (instance is not None or wanted) and (task := _task_in(document)):
        enter("comparing the instance")
        try:
            if instance is None:
                same_instance.insist(task, wanted)
            else:
                notes = {} if strict else document.get("notes")
                found = same_instance.match(task, notes, instance, reading, wanted)
                refuse_ignored(tuple(found.facts.get("ignored", ())), caution)
        except RejectedError as error:
            about = (f"another instance: {error}", task.problem, describe(task))
            return Result("rejected", *about, certificate=document)
    enter("checking the proof")
    try:
        verdict = checker.check(document)
    except checker.UnreadableError as error:
        raise InputError(f"{name}{error}") from None
    if found is None or verdict.verdict == "rejected":
        result = Result._of(verdict, document)
        refuse_ignored(result.ignored, caution)
    else:
        result = _matched(verdict, document, found)
    if lean is None:
        return result
    from certroute.referee.verifying import verified

    enter("running the Lean checker")
    return verified(result, text, lean, name)


def _matched(verdict: Verdict, document: dict[str, Any], found: same_instance.Match) -> Result:
    """Reports then draw on the file, not on what the certificate's maker says of it."""
    noted = document["notes"] if type(document["notes"]) is dict else {}
    notes = {key: note for key, note in noted.items() if key not in FACTS} | found.facts
    result = Result._of(verdict, document | {"notes": notes})
    cautions = found.cautions
    return replace(
        result, matches=found.name, overrides=found.overrides, cautions=cautions, remarks=cautions
    )


def _loaded(
    certificate: Result | dict[str, Any] | FilePath, keep_text: bool = False
) -> tuple[Any, str, bytes | None]:
    """A certificate's document, its name for the front of a message, and its file's text."""
    if not isinstance(certificate, str | os.PathLike):
        return certificate.certificate if isinstance(certificate, Result) else certificate, "", None
    if keep_text:
        from certroute.verified.texts import read_once

        document, text = read_once(certificate)
        return document, f"{certificate}: ", text
    try:
        return checker.load(certificate), f"{certificate}: ", None
    except checker.UnreadableError as error:
        raise InputError(str(error)) from None


def _task_in(document: Any) -> Task | None:
    """A certificate's instance; None if the checker will find fault with it or its format."""
    if type(document) is not dict or document.get("format") != FORMAT:
        return None
    try:
        return (
            Task(document.get("instance"))
            if document.get("version") in range(1, VERSION + 1)
            else None
        )
    except RejectedError:
        return None
