"""The most reward for a team: local search from below and gains from above, in rounds of work."""

from collections.abc import Callable
from concurrent.futures import ThreadPoolExecutor
from functools import partial
from math import inf

from certroute.checker import Task
from certroute.solvers.engine.control import Answer, Control, NoSolution, Progress
from certroute.solvers.fleet.branching import Brancher
from certroute.solvers.fleet.effort import PATIENCE, ROUND, affordable, undecided
from certroute.solvers.fleet.plans import Routes, driven
from certroute.solvers.fleet.team_search import Team, candidates, quickest


class Search:
    """The threads share nothing within a round, so their timing cannot change the result.

    ``other`` is an answer by another method, whose proof is kept while it is the stronger.
    """

    def __init__(self, task: Task, control: Control, routes: Routes | None) -> None:
        self.task, self.control, stops = task, control, candidates(task)
        self.teams = [Team(task, stops, control.seed)] if stops else []
        self.brancher = Brancher(task, control, self.teams[0].fork() if stops else None)
        self.best, self.other = self.brancher.best, Answer([], sum(task.rewards), {})
        self.work, self.idle, self.spent = min(ROUND, 300 * task.n**2), 0, 0
        self.best.offer([])
        self.offer([driven(task, quickest(task))])
        self.offer(routes or [])
        for team in self.teams:  # a first solution, however short the time
            self.best.offer(team.polish(self.best.routes, min(self.work, 10**7)))

    @property
    def bound(self) -> int:
        return min(self.brancher.proved.bound, self.other.bound)

    def offer(self, routes: Routes) -> None:
        """Keep whole routes, with their ends, if they are feasible and better."""
        inner = (route[1 : len(route) - (self.task.end is not None)] for route in routes)
        self.best.offer([stops for stops in inner if stops])

    def routes(self) -> Routes:
        return sorted(driven(self.task, route) for route in self.best.routes or [[]])

    def answer(self) -> Answer | NoSolution:
        proved, modest = self.brancher.proved, self.brancher.modest
        if proved.bound < 0:
            return NoSolution(proved.proof())
        if self.best.value < 0:
            raise undecided(self.control)
        proof = proved.proof() if proved.bound == self.bound else self.other.proof
        return Answer(self.routes(), self.bound, proof, spare=(modest.bound, modest.proof()))

    def going(self) -> bool:
        return affordable(self.control, self.brancher.proved.work)

    def run(self, enough: Callable[[], bool] = lambda: False) -> None:
        """Work until routes and bound meet, or pause after a round if that is ``enough``."""
        brancher, best = self.brancher, self.best
        with ThreadPoolExecutor(self.control.workers) as pool:
            while self.bound > best.value and self.going():
                before, work = best.value, self.work
                # One thread alone gives less to the routes the longer they have not improved.
                shared = self.control.workers == 1 and not brancher.finished
                share = work // 8 if shared and 2 * self.idle > self.spent else work
                threads = max(1, self.control.workers - (not brancher.finished))
                while 0 < len(self.teams) < threads:
                    self.teams.append(self.teams[0].fork())
                searches = [partial(team.search, share, self.going) for team in self.teams]
                for job in [
                    pool.submit(job) for job in (partial(brancher.advance, work), *searches)
                ]:
                    job.result()
                self.exchange()
                self.idle = self.idle + work if best.value == before else 0
                self.work, self.spent = min(ROUND, work * 3 // 2), self.spent + work
                patience = PATIENCE * min(self.task.n, 300)
                bored = self.control.deadline == inf and self.idle > patience
                if enough() or (brancher.finished and (bored or not self.teams)):
                    return

    def exchange(self) -> None:
        """Give the best routes to all, and report."""
        brancher, best = self.brancher, self.best
        for team in self.teams:
            best.offer(team.read(team.best))
        for team in self.teams:
            team.adopt(best.routes)
        value, bound = (
            None if figure < 0 else self.task.objective(figure)
            for figure in (best.value, self.bound)
        )
        self.control.report(
            Progress("searching" if brancher.finished else brancher.stage, value, bound)
        )
