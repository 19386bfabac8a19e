"""The work on a team's bound: branch on stops, and close each case by gains or listed routes."""

from collections.abc import Generator, Iterator
from contextlib import suppress
from dataclasses import dataclass, field, replace
from math import gcd
from typing import Any, NamedTuple

import numpy as np

from certroute.checker import RejectedError, Task
from certroute.checker.fleet.cases import Case, beyond
from certroute.checker.fleet.legs import STORED, Legs, obeys_triangles
from certroute.checker.fleet.prices import MAX_STOPS, Prices
from certroute.model.matrices import Floats
from certroute.solvers.engine.control import Control
from certroute.solvers.fleet.effort import (
    CHECKER_STEP,
    PROOF_WORK,
    OutOfWorkError,
    WatchedLegs,
    affordable,
)
from certroute.solvers.fleet.network import Network
from certroute.solvers.fleet.packing import Leaf, Relaxation
from certroute.solvers.fleet.partition import MOST_ROUTES, Refuter
from certroute.solvers.fleet.team_search import Best, Team

LISTING = 3 * 10**6  # the steps that a first try at listing routes may take


class Proved(NamedTuple):
    """No solution is worth more than ``bound``, which is -1 if there is none."""

    bound: int
    steps: list[list[Any]]
    work: int

    def proof(self) -> dict[str, Any]:
        return {
            "kind": "gains",
            "bound": None if self.bound < 0 else self.bound,
            "steps": self.steps,
        }


@dataclass
class Node:
    """The solutions that visit and skip some stops. Its leaf may be that of its parent."""

    visited: frozenset[int]
    skipped: frozenset[int]
    leaf: Leaf
    centre: Floats
    stuck: bool = False
    stop: int = -1
    children: list["Node"] = field(default_factory=list)

    def bound(self) -> int:
        return min(
            self.leaf.bound, max((c.bound() for c in self.children), default=self.leaf.bound)
        )

    def tips(self, above: int) -> list["Node"]:
        """The nodes without children that may hold a solution which earns more than ``above``."""
        if self.leaf.bound <= above:
            return []
        return [tip for c in self.children for tip in c.tips(above)] if self.children else [self]

    def steps(self, bound: int) -> tuple[list[list[Any]], int]:
        """The least tree that proves a bound, and the work to check it."""
        if self.leaf.bound <= bound:
            return [self.leaf.step()], self.leaf.work
        (first, a), (second, b) = (child.steps(bound) for child in self.children)
        return [["branch", self.stop], *first, *second], a + b


class Brancher:
    """Lowers ``proved``, and improves ``best`` with the help of a ``team`` of its own.

    Nodes and leaves count what the stops earn, without the rewards of the start and the end.
    """

    def __init__(self, task: Task, control: Control, team: Team | None) -> None:
        self.task, self.control, self.team, self.best = task, control, team, Best(task)
        self.ends = task.reward(v for v in (task.start, task.end) if v is not None)
        self.proved, self.finished, self.credit = Proved(sum(task.rewards), [], 0), False, 0
        self.stage, self.widest = "pricing", np.inf
        self.steps = self.prove()

    @property
    def earned(self) -> int:
        return max(-1, self.best.value - self.ends)

    def advance(self, work: int) -> None:
        """Do about so much work. What one step overdraws is taken off the next call."""
        self.credit += work
        while self.credit > 0 and not self.finished and affordable(self.control, self.proved.work):
            spent = next(self.steps, None)
            self.finished = spent is None or self.proved.bound <= self.best.value
            self.credit -= spent or 0

    def publish(self, root: Node) -> None:
        """Keep the tree's proof if it is stronger, or cheaper, and can be checked in time."""
        earned = max(root.bound(), self.earned)
        steps, work = root.steps(earned)
        bound, work = (
            -1 if earned < 0 else earned + self.ends,
            work + STORED * self.task.n * len(steps),
        )
        better = (bound, work) < (self.proved.bound, self.proved.work)
        if better and work <= PROOF_WORK and affordable(self.control, work):
            self.proved = Proved(bound, steps, work)

    def prove(self) -> Iterator[int]:
        if not obeys_triangles(self.task) and 12 * self.task.n**2 > PROOF_WORK:
            return
        with suppress(OutOfWorkError):
            legs = WatchedLegs(self.task, self.control, PROOF_WORK)
            root = Node(frozenset(), frozenset(), _plain(legs), np.zeros(0))
            self.publish(root)
            yield CHECKER_STEP * legs.work
            if not root.tips(self.earned) or self.team is None or not beyond(legs, 0).rewards:
                return
            network = Network(legs)
            yield 20 * len(network.stops) ** 2
            while network.closed < network.distinct:
                yield network.close_next()
            if network.shortcuts(network.never // 100):
                network = network.made_strict()
            relaxation = Relaxation(network, self.control, beyond(legs, None))
            root.centre = relaxation.worth
            while tips := [tip for tip in root.tips(self.earned) if not tip.stuck]:
                node = max(tips, key=lambda tip: tip.leaf.limit)
                for work in self.settle(node, legs, relaxation, self.team):
                    self.publish(root)
                    yield work
                self.publish(root)
                if node.stuck and self.best.value >= 0:
                    break

    def settle(self, node: Node, legs: Legs, relaxation: Relaxation, team: Team) -> Iterator[int]:
        """Close a node, give it children, or find it stuck."""
        case, index = beyond(legs, None, node.visited, node.skipped), relaxation.index
        multiple = gcd(*case.rewards.values()) or 1

        def goal() -> float:
            return (self.earned // multiple + 1) * multiple / relaxation.mean

        relaxation.enter(case, node.centre)
        relaxation.master.add(tuple(index[v] for v in r if v in index) for r in self.best.routes)
        solving, count = relaxation.solve(goal, eager=not node.visited and not node.skipped), 0
        while True:
            try:
                work = next(solving)
            except StopIteration as end:
                solved, work = end.value, None
            if relaxation.leaf is not None and relaxation.leaf.limit < node.leaf.limit:
                node.leaf = relaxation.leaf
            count += 1
            if work is None or count % 20 == 0:
                yield self.round_off(relaxation, team)
            if work is None:
                break
            yield work
        if node.leaf.bound <= self.earned:
            return
        visits = np.array(relaxation.master.amounts[: len(index)])
        doubt = np.minimum(visits, 1 - visits) if solved else np.zeros(1)
        whole, gap = doubt.max() < 1e-4, node.leaf.limit - goal()
        if whole or gap < self.widest:
            self.stage = "branching"
            if (yield from self.list_routes(node, PROOF_WORK if whole else LISTING)):
                return
            self.widest = min(self.widest, gap * 0.6)
        if whole:
            node.stuck = True
            return
        node.stop = v = relaxation.stops[int(np.argmax(doubt * (relaxation.worth + 0.1)))]
        both = (node.visited | {v}, node.skipped), (node.visited, node.skipped | {v})
        node.children = [Node(*sides, node.leaf, relaxation.centre) for sides in both]

    def round_off(self, relaxation: Relaxation, team: Team) -> int:
        """Let the local search begin from the surest walks of the packing; return the work."""
        support = relaxation.master.support
        left = {walk: amount * (1 + team.random.random()) for walk, amount in support.items()}
        routes: list[list[int]] = []
        while left and len(routes) < team.vehicles:
            walk = max(left, key=left.__getitem__)
            routes.append([relaxation.stops[v] for v in walk])
            left = {w: a * 0.5 ** len(set(w) & set(walk)) for w, a in left.items() if w != walk}
        self.best.offer(routes)
        team.adopt(self.best.routes)
        work = 1000 * len(team.stops) ** 2
        self.best.offer(team.polish(routes, min(work, 10**8)))
        return work

    def list_routes(self, node: Node, most_work: int) -> Generator[int, None, bool]:
        """Close a node over all the routes that its gap leaves; say if they were few enough."""
        leaf, legs = node.leaf, WatchedLegs(self.task, self.control, PROOF_WORK)
        legs.close(node.skipped)

        def case() -> Case:
            bound = None if self.best.value < 0 else self.best.value
            return beyond(legs, bound, node.visited, node.skipped)

        others = case().rewards.keys() - {v for v, *_ in leaf.stops}
        stops: list[Any] = sorted([*leaf.stops, *([v, 0, []] for v in others)])
        with suppress(OutOfWorkError, RejectedError):  # or the floats got a leaf wrong
            prices = Prices(legs, stops[: MAX_STOPS + 1], leaf.most, signed=True)
            least, legs.most = (
                prices.least(case(), leaf.unit),
                min(legs.work + most_work, PROOF_WORK),
            )
            tree = prices.partition(case(), least)
            yield CHECKER_STEP * legs.work
            if len(tree.routes) > MOST_ROUTES:
                return False
            legs.most = min(legs.work + 3 * most_work, PROOF_WORK)
            refuter, earned = Refuter(tree, legs, self.control), self.earned
            while (found := (yield from refuter.search())) is not None:
                self.best.offer([list(route) for route in found if route])
                if case().target <= refuter.target:
                    return False
                refuter.ask(case().target)
                earned = self.earned
            partition = {"least": least, "steps": refuter.steps}
            node.leaf = replace(
                leaf, bound=earned, stops=stops, work=legs.work, partition=partition
            )
            return True
        yield CHECKER_STEP * legs.work
        return False


def _plain(legs: Legs) -> Leaf:
    """The leaf that needs no labels: all that can be reached, or why nothing is feasible."""
    case = beyond(legs, None)
    for v in sorted(v for v in case.visited if legs.room[v] < 0):
        return Leaf(-1, -np.inf, 0, [[v, 1, []]], 0, legs.work)
    if legs.onward(legs.task.start, ())[1] < 0:
        return Leaf(-1, -np.inf, 0, [], -1, legs.work)
    return Leaf(sum(case.rewards.values()), np.inf, 1, [], 0, legs.work)
