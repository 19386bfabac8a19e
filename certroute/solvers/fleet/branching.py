"""The work on a team's bound: branch on stops, and close each case by gains or listed routes."""

from collections.abc import Callable, Generator, Iterator
from contextlib import suppress
from dataclasses import dataclass, field, replace
from math import gcd
from typing import Any, NamedTuple

import numpy as np

from certroute.checker import RejectedError, Task
from certroute.checker.fleet.cases import Case, Partition, beyond
from certroute.checker.fleet.legs import STORED, Legs, obeys_triangles
from certroute.checker.fleet.prices import Extras, Prices
from certroute.model.matrices import Floats
from certroute.solvers.engine.control import Control
from certroute.solvers.fleet.effort import (
    CHECKER_STEP,
    PROOF_WORK,
    TREE_WORK,
    OutOfWorkError,
    WatchedLegs,
    affordable,
)
from certroute.solvers.fleet.labels import LOW
from certroute.solvers.fleet.listing import list_routes
from certroute.solvers.fleet.network import Network
from certroute.solvers.fleet.partition import MOST_ROUTES, Refuter
from certroute.solvers.fleet.pricer import Walk
from certroute.solvers.fleet.relaxation import Leaf, Relaxation, written
from certroute.solvers.fleet.team_search import Best, Team

HOPELESS = 10**7  # the steps of one labelling, for two vehicles
MODEST = TREE_WORK // 10
TRIES = 5  # at rounding a node's last packing
FEW_ROUTES, LISTING = 30_000, 10**7  # the routes and the steps that are better than a branch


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
            return [["leaf", self.leaf.written]], self.leaf.work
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
        self.modest = self.proved  # the best whose work is far below the checker's limit
        self.stage, self.pricings, self.dearest = "pricing", 0, 0
        self.steps = self.prove()

    @property
    def earned(self) -> int:
        return max(-1, self.best.value - self.ends)

    def hopeless(self) -> bool:
        """Whether one labelling has become so dear that the cycle model is likely to do better.

        That model sums the routes, so it loses more the more there are.
        """
        return self.finished or self.dearest > HOPELESS * max(1, self.task.side.vehicles - 1) ** 2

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
        if better and work <= TREE_WORK and affordable(self.control, work):
            self.proved = Proved(bound, steps, work)
            self.modest = self.proved if work <= MODEST else self.modest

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
            root.centre = relaxation.centre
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
        tried, last = np.inf, False
        while not last:
            solved = yield from self.converge(node, relaxation, goal, team)
            leaf, gap = relaxation.leaf, relaxation.estimate - goal()
            visits = np.array(relaxation.master.amounts[: len(index)])
            doubt = np.minimum(visits, 1 - visits) * solved
            if leaf is None or leaf.bound <= self.earned:
                break
            support, promising = relaxation.master.support, gap < min(0.7 * tried, 0.02 * goal())
            last = not (solved and relaxation.strengthen(goal()))
            if last or promising:
                for _ in range(TRIES if last else 1):
                    yield self.round_off(support, relaxation.stops, team)
                self.stage, tried, whole = "branching", gap, last and doubt.max() < 1e-4
                if leaf.bound <= self.earned:
                    break
                if closed := (yield from self.close(node, leaf, relaxation, whole)):
                    node.leaf = closed
                    return
        if leaf is node.leaf:
            node.leaf = yield from relaxation.simplify(leaf, max(leaf.bound, self.earned))
        node.stuck = node.leaf.bound > self.earned and doubt.max(initial=0) < 1e-4
        if node.leaf.bound <= self.earned or node.stuck:
            return
        node.stop = v = relaxation.stops[int(np.argmax(doubt * (relaxation.worth + 0.1)))]
        both = (node.visited | {v}, node.skipped), (node.visited, node.skipped | {v})
        node.children = [Node(*sides, node.leaf, relaxation.centre) for sides in both]

    def converge(
        self, node: Node, relaxation: Relaxation, goal: Callable[[], float], team: Team
    ) -> Generator[int, None, bool]:
        """Solve the relaxation, and on the way keep its leaves and round its packings."""
        solving, solved = relaxation.solve(goal), None
        while solved is None:
            try:
                work = next(solving)
            except StopIteration as end:
                solved, work = bool(end.value), 0
            if relaxation.leaf is not None and relaxation.leaf.limit < node.leaf.limit:
                node.leaf, self.dearest = relaxation.leaf, max(self.dearest, relaxation.leaf.work)
            self.pricings += 1
            if self.pricings % 30 == 0:
                work += self.round_off(relaxation.master.support, relaxation.stops, team)
            yield work
        return solved

    def round_off(self, support: dict[Walk, float], names: list[int], team: Team) -> int:
        """Let the local search begin from the surest walks of the packing; return the work."""
        left = {walk: amount * team.random.random() for walk, amount in support.items()}
        routes: list[list[int]] = []
        while left and len(routes) < team.vehicles:
            walk = max(left, key=left.__getitem__)
            routes.append([names[v] for v in walk])
            left = {w: a * 0.5 ** len(set(w) & set(walk)) for w, a in left.items() if w != walk}
        self.best.offer(routes)
        team.adopt(self.best.routes)
        work = 1000 * len(team.stops) ** 2
        self.best.offer(team.polish(routes, min(work, 10**8)))
        return work

    def close(
        self, node: Node, leaf: Leaf, relaxation: Relaxation, last: bool
    ) -> Generator[int, None, Leaf | None]:
        """Close a node over the routes in its gap, if they are few or it is the last way."""
        legs, pricer = WatchedLegs(self.task, self.control, PROOF_WORK), relaxation.pricer
        legs.close(node.skipped)

        def case() -> Case:
            bound = None if self.best.value < 0 else self.best.value
            return beyond(legs, bound, node.visited, node.skipped)

        names, vehicles, proof = sorted(case().rewards), case().vehicles, dict(leaf.written)
        least = proof["unit"] * case().target - leaf.beside - (vehicles - 1) * max(proof["most"], 0)
        if any(v not in relaxation.index for v in names):
            return None
        lowest = max(-(-least // leaf.step), LOW // 2)
        priced = pricer.price(leaf.prices, tolls=leaf.tolls, passes=proof["passes"], least=lowest)
        yield priced.effort
        if priced.most is None or priced.work > PROOF_WORK:
            return None
        limits = (MOST_ROUTES, PROOF_WORK) if last else (FEW_ROUTES, LISTING + 3 * leaf.work // 2)
        order = np.array([relaxation.index[v] for v in names], dtype=np.int64)
        listed = list_routes(pricer, leaf.prices, leaf.tolls, order, lowest, *limits)
        yield listed.effort
        if listed.routes is None:
            return None
        entries = {entry[0]: entry for entry in relaxation.entries(leaf.prices, leaf.step)}
        proof["stops"] = [entries.get(v, [v, 0, []]) for v in names]
        proof["passes"] = [list(sizes) for sizes in priced.passes]
        with suppress(OutOfWorkError, RejectedError):  # or the floats got a leaf wrong
            legs.most = TREE_WORK
            if relaxation.network.whole:
                legs.spend(priced.work + listed.work + 2 * relaxation.network.work(order))
                routes = [tuple(names[v] for v in route) for route in listed.routes]
            else:
                extras = Extras(proof["tolls"], proof["passes"], least)
                routes = Prices(legs, proof["stops"], proof["most"], extras).routes(least)
            legs.most = TREE_WORK if last else min(legs.work + 3 * LISTING, TREE_WORK)
            tree, known = Partition(legs, case(), names, routes), [t[0] for t in proof["tolls"]]
            refuter = Refuter(tree, legs, self.control, known)
            while (found := (yield from refuter.search())) is not None:
                self.best.offer([list(route) for route in found if route])
                if case().target <= refuter.target:
                    return None
                refuter.ask(case().target)
            proof["partition"] = {"least": least, "steps": refuter.steps}
            return replace(leaf, bound=self.earned, work=legs.work, written=proof)
        return None


def _plain(legs: Legs) -> Leaf:
    """The leaf that needs no labels: all that can be reached, or why nothing is feasible."""
    case = beyond(legs, None)
    for v in sorted(v for v in case.visited if legs.room[v] < 0):
        return Leaf(-1, -np.inf, legs.work, written(0, [[v, 1, []]], 0))
    if legs.onward(legs.task.start, ())[1] < 0:
        return Leaf(-1, -np.inf, legs.work, written(0, [], -1))
    return Leaf(sum(case.rewards.values()), np.inf, legs.work, written(1, [], 0))
