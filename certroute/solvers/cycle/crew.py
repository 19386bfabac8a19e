"""Threads whose results do not depend on how fast each of them runs."""

from collections.abc import Callable, Iterator, Sequence
from concurrent.futures import ThreadPoolExecutor
from contextlib import contextmanager
from math import inf
from typing import TypeVar

from certroute.model.matrices import Ints
from certroute.solvers.cycle.local_search import Annealer
from certroute.solvers.cycle.worker import Worker

T = TypeVar("T")
PACE = 0.6  # of the lead's work: what a scout is sure to have done by then


class Crew:
    """The calling thread and ``workers - 1`` others."""

    def __init__(self, pool: ThreadPoolExecutor) -> None:
        self.pool, self.outings = pool, 0

    def together(self, jobs: Sequence[Callable[[], T]]) -> list[T]:
        others = [self.pool.submit(job) for job in jobs[1:]]
        return [jobs[0](), *(future.result() for future in others)]

    @contextmanager
    def scouting(self, lead: Worker) -> Iterator[None]:
        """Let the other threads search locally while the lead works alone.

        The lead then takes what each had found after an amount of work in proportion to its own.
        """
        began, allowed, first = lead.work, inf, lead.best.tour

        def scout(annealer: Annealer) -> list[tuple[int, Ints]]:
            trail = [(0, first)]
            while annealer.work < allowed and not lead.control.expired():
                tour = annealer.roam(trail[-1][1])
                trail.append((annealer.work, tour))
            return trail

        self.outings += 1
        streams = range(1, lead.control.workers)
        scouts = [type(lead.annealer)(lead.model, lead.control, i, self.outings) for i in streams]
        futures = [self.pool.submit(scout, annealer) for annealer in scouts]
        try:
            yield
        except BaseException:
            allowed = 0
            raise
        allowed = PACE * (lead.work - began)
        for future in futures:
            counted = inf if lead.control.expired() else allowed
            lead.offer([tour for work, tour in future.result() if work <= counted][-1])
