"""One reading of a solution: the routes that it stands for, and how they fare."""

from dataclasses import replace
from fractions import Fraction

from certroute.checker import RejectedError, Task
from certroute.checker.core.routes import value_of
from certroute.checker.core.task import decimal
from certroute.formats.solutions.figures import Claim
from certroute.formats.solutions.solution import Solution
from certroute.model.instance import Instance
from certroute.referee import claims, near_misses, walks
from certroute.referee.completion import complete, used
from certroute.referee.numbering import Names
from certroute.referee.remeasured import Routes, infeasibility


class Reading:
    """A solution under one numbering: the routes that it stands for, and how they fare."""

    def __init__(self, instance: Instance, task: Task, solution: Solution, written: Routes) -> None:
        self.instance, self.task, self.solution, self.written = instance, task, solution, written
        self.edges = instance._contents.edges
        self.listed, self.remarks = complete(
            task, solution, written, on_graph=self.edges is not None
        )
        self.routes = used(task, solution, self.listed)
        self.cautions: list[str] = []
        self.holding: set[Claim] = set()
        self.walk = self._as_walk() if walks.passes_again(task, self.routes) else None
        if self.walk:
            self._take_walk(self.walk)
        self.fault = (self.walk.fault if self.walk else "") or infeasibility(task, self.routes)
        self.infeasible = bool(self.fault)
        if self.infeasible:
            self.fault = f"as a walk along the edges, {self.fault}" if self.walk else self.fault
        else:
            self._compare()

    def _as_walk(self) -> walks.Walked | None:
        task, edges = self.task, self.edges
        if edges is None or not all(self.listed) or walks.gap_in(task, edges, self.listed):
            return None
        try:
            return walks.walked(task, edges, self.routes)
        except RejectedError:  # there is no way home
            return None

    def _take_walk(self, walk: walks.Walked) -> None:
        task, idle = self.task, len(self.listed) != len(self.routes)
        self.listed = [] if idle else walk.routes
        self.routes = used(task, self.solution, walk.routes)
        length = decimal(sum(walk.lengths, Fraction(0)) / task.scale)
        self.remarks.append(
            f"the solution is a walk of length {length} along the graph's edges; the certificate "
            "holds its nodes in the order in which they are first reached"
        )
        if task.problem == "tsp-path" and not walk.fault:
            own, short = (task.objective(value_of(t, self.routes)) for t in (walk.task, task))
            if own != short:
                self.cautions.append(
                    f"the walk itself has regret {decimal(own)}: the value {decimal(short)} is "
                    "that of its nodes joined by shortest paths"
                )

    def _compare(self) -> None:
        units = self.instance._setting.question.units
        lengths = self.walk.lengths if self.walk else None
        has_rewards = self.instance._contents.rewards is not None
        plan = claims.Plan(self.task, self.routes, self.listed, lengths, units, has_rewards)
        found = claims.compare(plan, self.solution)
        if not self.walk and len(self.listed) == len(self.routes) and (walk := self._as_walk()):
            # Every leg is an edge, though the instance may know a shorter way between its ends.
            along = claims.compare(plan._replace(walks=walk.lengths), self.solution)
            if walk.fault:
                self.cautions.append(
                    "each leg is measured by its shortest path; along the edges that join "
                    f"its nodes the solution would be rejected ({walk.fault})"
                )
            elif found.faults and not along.faults:
                found = along
        self.fault, self.holding = "; ".join(dict.fromkeys(found.faults)), found.holding
        self.remarks += found.remarks

    def hints(self) -> str:
        """What else is known of infeasible routes."""
        task = self.task
        if self.walk:
            return ""
        if self.edges is not None and walks.passes_again(task, self.routes):
            gap = walks.gap_in(task, self.edges, self.routes)
            ends = " to ".join(str(task.ids[v]) for v in gap or ())
            return f"; a walk may pass a node again, but no edge leads from {ends}" if gap else ""
        return near_misses.ways_to_fit(task, self.routes)

    def under(self, names: Names, numbering: str) -> "Reading | None":
        """The reading that ``--numbering`` would give, if there is one and it is another."""
        solution = replace(self.solution, numbering=numbering)
        if not (written := names.routes(solution, numbering)):
            return None
        other = Reading(self.instance, self.task, solution, written)
        return None if (other.routes, other.fault) == (self.routes, self.fault) else other

    @property
    def value(self) -> Fraction | None:
        return None if self.fault else self.task.objective(value_of(self.task, self.routes))

    @property
    def fate(self) -> str:
        if (value := self.value) is None:
            return f"rejected ({self.fault})"
        return f"accepted, with the value {decimal(value)}"
