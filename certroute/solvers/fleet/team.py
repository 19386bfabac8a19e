"""The most reward for a team: local search from below and gains from above, in rounds of work."""

from concurrent.futures import ThreadPoolExecutor
from functools import partial
from math import inf

from certroute.checker import Task
from certroute.solvers.engine.control import Answer, Control, NoSolution, Progress
from certroute.solvers.fleet.branching import Brancher
from certroute.solvers.fleet.effort import PATIENCE, ROUND, affordable, undecided
from certroute.solvers.fleet.plans import Routes, driven
from certroute.solvers.fleet.team_search import Team, candidates, quickest


def solve(
    task: Task, control: Control, routes: Routes | None = None, *, spare: bool = False
) -> Answer | NoSolution:
    """Find routes that collect the most, and a proof of the kind ``gains``.

    With another method to ``spare``, return once there are routes and labelling looks hopeless.
    """
    search = Search(task, control)
    for given in (
        [],
        [quickest(task)],
        [r[1 : len(r) - (task.end is not None)] for r in routes or []],
    ):
        search.brancher.best.offer([route for route in given if route])
    search.run(spare)
    best, proved = search.brancher.best, search.brancher.proved
    if proved.bound < 0:
        return NoSolution(proved.proof())
    if best.value < 0:
        raise undecided(control)
    found = sorted(driven(task, route) for route in best.routes or [[]])
    return Answer(found, proved.bound, proved.proof())


class Search:
    """The threads share nothing within a round, so their timing cannot change the result."""

    def __init__(self, task: Task, control: Control) -> None:
        self.task, self.control, stops = task, control, candidates(task)
        self.teams = [Team(task, stops, control.seed)] if stops else []
        self.brancher = Brancher(task, control, self.teams[0].fork() if stops else None)

    def going(self) -> bool:
        return affordable(self.control, self.brancher.proved.work)

    def run(self, spare: bool) -> None:
        brancher, work, idle, spent = self.brancher, min(ROUND, 300 * self.task.n**2), 0, 0
        for team in self.teams:  # a first solution, however short the time
            brancher.best.offer(team.polish(brancher.best.routes, min(work, 10**7)))
        with ThreadPoolExecutor(self.control.workers) as pool:
            while brancher.proved.bound > brancher.best.value and self.going():
                before = brancher.best.value
                # One thread alone gives less to the routes the longer they have not improved.
                shared = self.control.workers == 1 and not brancher.finished
                share = work // 8 if shared and 2 * idle > spent else work
                threads = max(1, self.control.workers - (not brancher.finished))
                while 0 < len(self.teams) < threads:
                    self.teams.append(self.teams[0].fork())
                searches = [partial(team.search, share, self.going) for team in self.teams]
                for job in [
                    pool.submit(job) for job in (partial(brancher.advance, work), *searches)
                ]:
                    job.result()
                self.exchange()
                idle, spent = idle + work if brancher.best.value == before else 0, spent + work
                bored = self.control.deadline == inf and idle > PATIENCE * min(self.task.n, 300)
                if spare and brancher.hopeless() and brancher.best.value >= 0:
                    return
                if brancher.finished and (bored or not self.teams):
                    return
                work = min(ROUND, work * 3 // 2)

    def exchange(self) -> None:
        """Give the best routes to all, and report."""
        brancher, best = self.brancher, self.brancher.best
        for team in self.teams:
            best.offer(team.read(team.best))
        for team in self.teams:
            team.adopt(best.routes)
        value, bound = (
            None if figure < 0 else self.task.objective(figure)
            for figure in (best.value, brancher.proved.bound)
        )
        self.control.report(
            Progress("searching" if brancher.finished else brancher.stage, value, bound)
        )
