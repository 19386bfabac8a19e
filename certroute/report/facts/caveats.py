"""What narrows a verdict: every report sets it beside the verdict itself."""

from typing import Any, NamedTuple

from certroute.checker import Verdict
from certroute.model.options import READING, flag
from certroute.result import Override, Result


class Caveat(NamedTuple):
    label: str  # ignored, caution or override
    text: str


def result_of(certificate: Any, verdict: Verdict) -> Result:
    """The verdict, with what the certificate's notes say that it ignores."""
    if isinstance(verdict, Result):
        return verdict
    document = certificate if type(certificate) is dict else {}
    ignored = Result._of(Verdict("rejected"), document).ignored  # reads the notes, and no proof
    return Result(**vars(verdict), certificate=document, ignored=ignored)


def doubts(result: Result) -> list[Caveat]:
    ignored = [Caveat("ignored", constraint) for constraint in result.ignored]
    return ignored + [Caveat("caution", caution) for caution in result.cautions]


def overrides(result: Result) -> list[Caveat]:
    return [Caveat("override", _override(override)) for override in result.overrides]


def qualification(result: Result) -> str:
    """The words that follow the verdict, so that the reader of one line is not misled."""
    words = ""
    if changed := [o for o in result.overrides if o.file is not None]:
        differences = (f"{flag(o.option, o.certificate)} (the file's is {o.file})" for o in changed)
        words += f", but for {' and '.join(differences)}"
    if count := len(result.ignored):
        words += f"; {count} constraint{'s' * (count > 1)} of the input ignored"
    return words + "; see the caution" * bool(result.cautions)


def verification(result: Result) -> str:
    """What the Lean checker confirmed of a verified result, and what it did not look at."""
    claims = (
        "the routes, the value and the bound" if result.accepted else "that nothing is feasible"
    )
    rest = f"; it left unchecked: {', '.join(result.unverified)}" * bool(result.unverified)
    return f"the Lean checker also confirms {claims}{rest}"


def _override(override: Override) -> str:
    option, own, file = override
    if option in READING:
        return f"the file was read with {flag(option, own)}, not with its own or the default"
    return f"{flag(option, own)}, where the file gives {'none' if file is None else file}"
