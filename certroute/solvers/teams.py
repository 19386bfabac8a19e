"""Rewards with several vehicles or with windows: labelling first, and then the cycle model."""

from collections.abc import Iterator
from contextlib import contextmanager, suppress
from math import inf

from certroute.checker import Task
from certroute.checker.cycle import paths, tree
from certroute.errors import InputError
from certroute.solvers.cycle import solver, team
from certroute.solvers.engine.control import Answer, Control, NoSolution, Progress
from certroute.solvers.fleet.effort import CHECKER_SECONDS
from certroute.solvers.fleet.plans import Routes
from certroute.solvers.fleet.team import Search

CHECK_SHARE = 0.15  # of the time for a proof of the kind paths, for checking it
LAST_SHARE = 0.25  # of the time: when no more is left, a wide gap calls for the relaxation
WIDE = 1.05


def solve(task: Task, control: Control, routes: Routes | None = None) -> Answer | NoSolution:
    """Find routes that collect the most, and the strongest proof of a bound.

    Labelling fails on long routes. The cycle model does not, but it has no rows for windows, nor
    for the capacity of several vehicles. It then bounds the instance without those.
    """
    search, total = Search(task, control, routes), control.remaining()
    brancher, best = search.brancher, search.best
    one = "vehicles" not in task.features
    kept = task.features & (tree.MODELLED if one else paths.MODELLED)
    exact = task.features == kept

    def turn() -> bool:
        if exact:
            return brancher.hopeless() and best.value >= 0
        late = control.remaining() < LAST_SHARE * total
        return brancher.finished or (late and search.bound > WIDE * best.value)

    if one or team.fits(task):
        search.run(turn)
        if search.bound > best.value and search.going():
            left = control.remaining()
            checking = max(CHECK_SHARE * left * (not one), CHECKER_SECONDS * brancher.proved.work)
            with _aside(search, checking if exact else max(checking, left / 2)):
                other = _by_cycles(_keeping(task, kept), search)
            if isinstance(other, NoSolution):
                return other
            if other is not None:
                search.other = other
                search.offer(other.routes)
            if not one and left < inf:
                control.deadline -= CHECK_SHARE * (left - control.remaining())
            if exact and other is not None:
                return search.answer()
    search.run()
    return search.answer()


def _keeping(task: Task, features: frozenset[str]) -> Task:
    """The task with only some of its constraints."""
    side = {k: v for k, v in task.document["constraints"].items() if k in features}
    return task if features == task.features else Task(task.document | {"constraints": side})


def _by_cycles(task: Task, search: Search) -> Answer | NoSolution | None:
    routes = search.routes() if search.best.value >= 0 else None
    if "vehicles" in task.features:
        return team.prove(task, search.control, routes) if routes else None
    with suppress(InputError):  # it ended with neither routes nor a proof
        return solver.solve(task, search.control, routes)
    return None


@contextmanager
def _aside(search: Search, seconds: float) -> Iterator[None]:
    """Hold back some time from the cycle solver, and show no route of its that may not be valid."""
    control, report, task = search.control, search.control.report, search.task
    value = None if search.best.value < 0 else task.objective(search.best.value)
    proved, seconds = task.objective(search.bound), seconds if control.deadline < inf else 0.0

    def shown(progress: Progress) -> None:
        bound = proved if progress.bound is None else min(proved, progress.bound)
        report(Progress(progress.stage, value, bound))

    control.deadline, control.report = control.deadline - seconds, shown
    try:
        yield
    finally:
        control.deadline, control.report = control.deadline + seconds, report
