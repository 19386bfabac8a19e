"""The fewest buses: local search from above and prices from below, in rounds of fixed work."""

from collections.abc import Callable
from concurrent.futures import ThreadPoolExecutor
from fractions import Fraction
from functools import partial
from math import inf

from certroute.checker import Task
from certroute.solvers.engine.control import Answer, Control, NoSolution, Progress
from certroute.solvers.fleet.columns import Bound
from certroute.solvers.fleet.effort import PATIENCE, ROUND, affordable, undecided
from certroute.solvers.fleet.local_search import Fleet, join, sectors
from certroute.solvers.fleet.plans import Routes, fits
from certroute.solvers.fleet.prover import Prover

FACTOR = 15


def solve(task: Task, control: Control, routes: Routes | None = None) -> Answer | NoSolution:
    """Find few routes that serve every stop, and prove a bound.

    Parameters
    ----------
    task : Task
        Of the problem ``rvrp``, with any side constraints. Its distances may be asymmetric or
        missing, and need not be a metric.
    control : Control
        The run ends when routes and bound meet, or early enough before the deadline for the proof
        to be checked. Only the deadline makes the result depend on the clock.
    routes : list of list of int, optional
        A feasible solution to begin from. The answer is no worse.

    Returns
    -------
    Answer or NoSolution
        With a proof of the kind ``prices`` or ``gains``. It claims the factor 15 of
        Friggstad and Swamy's rounding of (R2), which ``assemble`` keeps only if it holds.

    Raises
    ------
    InputError
        If the run ends with neither routes nor a proof that there are none.
    """
    if task.n == 1:
        return Answer([], 0, Bound().proof(0), FACTOR)
    search = Search(task, control, [route[1:] for route in routes or []])
    plain = search.prover.bound
    search.run()
    bound = search.prover.bound
    if bound.buses >= task.n:
        return NoSolution(bound.proof(task.n - 1))
    if not search.prover.routes:
        raise undecided(control)
    found = sorted([task.start, *route] for route in search.prover.routes)
    spare = plain.buses, plain.proof(task.n - 1)
    return Answer(found, bound.buses, bound.proof(task.n - 1), FACTOR, spare=spare)


class Search:
    """The threads share nothing within a round, so their timing cannot change the result."""

    def __init__(self, task: Task, control: Control, routes: Routes) -> None:
        self.task, self.control = task, control
        self.fleets = [Fleet(task, stops, control.seed) for stops in sectors(task)]
        self.whole = len(self.fleets) == 1
        self.apart = task.n  # the sectors' routes, before any are joined
        spare = self.fleets[0].fork() if self.whole else None
        alone = [[v] for v in range(task.n) if v != task.start]
        if not routes and (not task.features or all(fits(task, route) for route in alone)):
            routes = alone
        self.prover = Prover(task, control, routes, spare)
        self.exchange()

    def going(self) -> bool:
        return affordable(self.control, self.prover.bound.work)

    def run(self) -> None:
        prover, work, idle = self.prover, min(ROUND, 100 * self.task.n**2), 0
        with ThreadPoolExecutor(self.control.workers) as pool:
            while prover.bound.buses < prover.buses and self.going():
                before = len(prover.routes)
                for job in [pool.submit(job) for job in self.jobs(work)]:
                    job.result()
                self.exchange()
                idle = idle + work if prover.finished and len(prover.routes) == before else 0
                if idle and self.exhausted(idle):
                    return
                work = min(ROUND, work * 3 // 2)

    def exhausted(self, idle: int) -> bool:
        """Whether to give up after so much work without a gain, the bound being final."""
        if not self.whole and self.apart == len(self.fleets):  # one bus a sector
            return True
        return self.control.deadline == inf and idle > PATIENCE * min(self.task.n, 300)

    def jobs(self, work: int) -> list[Callable[[], None]]:
        """One round: a thread for the bound while it can rise, and the others for the routes."""
        prover = self.prover
        threads = max(1, self.control.workers - (not prover.finished))
        while self.whole and len(self.fleets) < threads:
            self.fleets.append(self.fleets[0].fork())
        share, enough = work * threads // len(self.fleets), prover.bound.buses if self.whole else 1
        searches = [partial(fleet.search, share, enough, self.going) for fleet in self.fleets]
        return [partial(prover.advance, work), *searches]

    def exchange(self) -> None:
        """Give the best routes to all, and report."""
        prover = self.prover
        if self.whole:
            for fleet in self.fleets:
                prover.offer(fleet.best)
            for fleet in self.fleets:
                fleet.adopt(prover.routes)
        else:
            found = [route for fleet in self.fleets for route in fleet.best]
            if len(found) < self.apart and all(fleet.best for fleet in self.fleets):
                self.apart = len(found)
                prover.offer(join(self.task, found))
        stage = "searching" if prover.finished else prover.stage
        value = Fraction(prover.buses) if prover.routes else None
        self.control.report(Progress(stage, value, Fraction(prover.bound.buses)))
