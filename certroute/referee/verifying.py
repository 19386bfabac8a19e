"""The Python checker's result, held against the verdict of the Lean checker."""

from dataclasses import replace
from pathlib import Path

from certroute.errors import InputError
from certroute.result import Result
from certroute.verified import texts
from certroute.verified.comparing import agreement, beyond_limits, opinion_of
from certroute.verified.program import opinions

_OF_A_REJECTION = {
    "same": "the Lean checker rejects it too",
    "limit": "the Lean checker was not run: this is beyond the Python checker's limits",
    "unwritten": "the Lean checker was not run: no certificate file can hold this document",
    "unchecked": "the Lean checker finds no fault, but leaves unchecked the member that has one",
    "not covered": "the Lean checker does not cover this kind of proof",
}


def verified(result: Result, text: bytes | None, program: Path, name: str = "") -> Result:
    """Run the Lean checker on the text of a result's certificate, or else on its document.

    A result that is not rejected comes back verified, or not at all.

    Raises
    ------
    InputError
        If the checkers disagree, or the Lean checker has no verdict. The message begins with
        ``name``.
    """
    assert result.certificate is not None
    python = opinion_of(result, result.certificate)
    if beyond_limits(python):
        return _remarked(result, "limit")
    if (text := text or texts.written(result.certificate)) is None:
        if python.passed:
            raise InputError("not verified: the document is too large for a certificate file")
        return _remarked(result, "unwritten")
    with texts.on_disk(text) as file:
        (lean,) = opinions(program, [file])
        found = agreement(python, lean, file)
    if found != "different" and not python.passed:
        return _remarked(result, found)
    if found != "same":
        causes = {"crashed": "the Lean checker failed", "not-covered": "the kind is not covered"}
        cause = causes.get(lean.verdict, "the checkers disagree")
        raise InputError(f"{name}not verified: {cause}: Python: {python}; Lean: {lean}")
    figures = {"lp_value": result.lp_value, "matches": result.matches}
    beside = [figure for figure, value in figures.items() if value is not None]
    return replace(result, verified=True, unverified=tuple(sorted({*lean.unchecked, *beside})))


def _remarked(result: Result, case: str) -> Result:
    return replace(result, remarks=(*result.remarks, _OF_A_REJECTION[case]))
