"""Asking Z3 questions so that ``unknown`` is never mistaken for an answer."""

import time
from collections.abc import Iterable
from fractions import Fraction
from typing import Any, TypeAlias

import z3

Term: TypeAlias = Any  # Z3 ships no types
SECONDS = 60.0


class UndecidedError(RuntimeError):
    """Z3 answered ``unknown``, so nothing is proved either way."""


class FalseClaimError(Exception):
    """Z3 has shown a claim to be false."""


def require(condition: bool, reason: str) -> None:
    if not condition:
        raise FalseClaimError(reason)


class Solver:
    """A set of facts. Each question about them has its own time limit."""

    def __init__(self, facts: Iterable[Term] = (), seconds: float = SECONDS) -> None:
        self._solver = z3.SimpleSolver()
        self._seconds = min(max(seconds, 0.001), 1e6)
        self._solver.set(timeout=round(self._seconds * 1000))
        self.add(*facts)

    def add(self, *facts: Term) -> None:
        self._solver.add(*facts)

    def model(self, *more: Term) -> Term | None:
        """Return a model of the facts and ``more``, or None if Z3 proves that there is none."""
        self._solver.push()
        try:
            self._solver.add(*more)
            began, answer = time.monotonic(), self._solver.check()
            if answer == z3.unsat:
                return None
            if answer == z3.sat:
                return self._solver.model()
            reason = self._solver.reason_unknown()
            # Z3 takes Ctrl-C for itself, and reports it in the same word as its time limit.
            early = time.monotonic() - began < 0.9 * self._seconds - 0.02
            if "keyboard" in reason or (reason == "canceled" and early):
                raise KeyboardInterrupt
            raise UndecidedError(f"Z3 answered unknown ({reason})")
        finally:
            self._solver.pop()


def total(terms: Iterable[Term]) -> Term:
    """A sum that is a term even when it is empty."""
    listed = list(terms)
    return z3.Sum(listed) if listed else z3.RealVal(0)


def exact(value: Fraction | int) -> Term:
    return z3.RealVal(str(value))


def number(model: Term, term: Term) -> Fraction:
    return Fraction(model.eval(term, model_completion=True).as_string())


def holds(model: Term, term: Term) -> bool:
    return bool(z3.is_true(model.eval(term, model_completion=True)))
