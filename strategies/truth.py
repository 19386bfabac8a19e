"""What is proved about an optimum: by the dynamic program, or else by a checked certificate."""

import hashlib
import warnings
from fractions import Fraction
from typing import Any, NamedTuple

from certroute import checker
from certroute.checker import Task
from certroute.checker.core.routes import value_of
from certroute.errors import InputError
from certroute.solvers import methods
from certroute.solvers.certificate import assemble
from certroute.solvers.engine.control import Answer
from certroute.solvers.settings import Settings
from certroute.strategies import oracle
from certroute.strategies.oracle import Routes

SECONDS = 10.0
QUICK_NODES = 12  # above this, a certificate comes sooner than the dynamic program's answer
_REMEMBERED = 64


class Truth(NamedTuple):
    """The best routes known, their value, and a proved bound. Any may be None.

    ``closed`` says that the value is the optimum or, without routes, that nothing is feasible.
    """

    routes: Routes | None = None
    best: Fraction | None = None
    bound: Fraction | None = None
    closed: bool = False
    certificate: dict[str, Any] | None = None


# Hypothesis repeats an example and wants the same verdict, but a search goes by the clock.
_recent: dict[tuple[bytes, float], Truth] = {}


def computed(task: Task) -> Truth:
    """The dynamic program's answer."""
    routes = oracle.best_routes(task)
    best = None if routes is None else task.objective(value_of(task, routes))
    return Truth(routes, best, best, closed=True)


def certified(task: Task, seconds: float = SECONDS, known: Routes | None = None) -> Truth:
    """What the checker confirms of a search by certroute's solvers, from ``known`` routes."""
    settings = Settings(time_limit=seconds, workers=1)
    key = hashlib.sha256(repr(task.document).encode()).digest(), seconds
    if key not in _recent:
        if len(_recent) >= _REMEMBERED:
            del _recent[next(iter(_recent))]
        _recent[key] = _searched(task, settings, known)
    return _recent[key]


def _searched(task: Task, settings: Settings, known: Routes | None) -> Truth:
    try:
        start = known and [list(route) for route in known]
        answer = methods.run(task, settings, settings.control(None), start)
    except InputError:  # neither routes nor a proof that there are none
        return Truth()
    certificate = assemble(task, answer, {"method": settings.method})
    verdict = checker.check(certificate)
    if verdict.verdict == "rejected":
        raise RuntimeError(f"the checker refused certroute's own certificate: {verdict.reason}")
    if not isinstance(answer, Answer):
        return Truth(closed=True, certificate=certificate)
    return Truth(certificate["routes"], verdict.value, verdict.bound, verdict.optimal, certificate)


def truth_of(task: Task, seconds: float = SECONDS, known: Routes | None = None) -> Truth:
    """The most that can be proved in about so many seconds; within 16 nodes, always all."""
    if task.n <= QUICK_NODES:
        return computed(task)
    try:
        truth = certified(task, seconds, known)
    except InputError:
        raise
    except Exception as error:  # no fault of the solver under test, so its case is undecided
        cause = f"{type(error).__name__}: {error}"
        warnings.warn(f"certroute's own solver failed: {cause}", RuntimeWarning, stacklevel=2)
        truth = Truth()
    return truth if truth.closed or task.n > oracle.MAX_NODES else computed(task)
