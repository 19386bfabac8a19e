"""Tree proofs grown inside the checker under attack, of any step that it lets pass.

A true bound on a tiny task gets a whole proof. A false one gets as far as the checker allows.
"""

from contextlib import suppress
from itertools import combinations
from random import Random
from typing import Any

from certroute.checker import Task
from certroute.strategies.forge.target import Document

MAX_NODES = 5
MAX_STEPS = 200
Step = list[Any]


def _needed_rows(size: int, start: int) -> list[Step]:
    """Rows that leave no point but the better routes."""
    others = [v for v in range(size) if v != start]
    sides = [list(side) for k in range(2, size) for side in combinations(others, k)]
    rows: list[Step] = [[name, v] for name in ("degree", "balance") for v in range(size)]
    return [["length"], ["better"], *rows, *(["cut", side, side[0]] for side in sides)]


def _any_row(rng: Random, size: int) -> Step:
    u, v = rng.randrange(size), rng.randrange(size)
    side = rng.sample(range(size), rng.randint(0, size))
    rows: list[Step] = [["cut", side, v], ["detour", side], ["edge", u, v], ["degree", v]]
    return rng.choice([*rows, ["balance", v], ["length"], ["better"]])


def _openings(rng: Random, task: Task, bound: int) -> list[Document]:
    """Proofs with no steps yet, from a bold one to one that is sure to open."""
    dummy = [0] * (task.end is None)
    after = [0 if task.end is None else task.distance(v, task.end) for v in range(task.n)]
    reach = [task.direct + dummy, after + dummy]  # true in a metric
    if rng.random() < 0.7:
        rng.choice(reach)[rng.randrange(task.n)] += rng.choice([1, 1 + task.limit])
    rows = [_any_row(rng, len(reach[0])) for _ in range(rng.randrange(4))]
    plain = {"kind": "tree", "bound": bound, "directed": True, "reach": None, "opening": []}
    either = plain | {"directed": rng.random() < 0.3}
    weighted = either | {"opening": [[row, rng.randint(-1, 3)] for row in rows]}
    return [weighted | {"reach": reach}, either | {"reach": reach}, weighted, either, plain]


class _Grower:
    def __init__(self, rng: Random, checker: Any, tree: Any, size: int) -> None:
        self.rng, self.refusal, self.tree, self.size = rng, checker.RejectedError, tree, size
        self.steps: list[Step] = []
        self.done = False

    def take(self, step: Step) -> bool:
        with suppress(self.refusal):
            self.done = self.tree.apply(step[0], step[1:])
            self.steps.append(step)
            return True
        return False

    def wild(self) -> Step:
        rng, count = self.rng, len(self.tree.rows)
        rows = rng.choices(range(count), k=rng.randint(1, 3))
        weights = [rng.choice([-1, 1, 1, 2, 3]) for _ in rows]
        variables = rng.choices([*self.tree.box, 99], k=2)
        steps: list[Step] = [
            ["fix", rows, weights],
            ["leaf", rows, weights],
            ["round", rows, weights, rng.choice([-2, 2, 2, 3, 5])],
            [rng.choice(["upper", "lower"]), variables[0]],
            ["branch", variables, rng.choices([-1, 1, 2], k=2), rng.randint(-1, 1)],
        ]
        return rng.choice([*steps, _any_row(rng, self.size)])

    def sensible(self) -> Step | None:
        """A leaf, else a fixing that does something, else a branch; None at a solution."""
        tree, box, fixing = self.tree, self.tree.box, None
        if tree.empty:
            return ["leaf", [], []]
        for i, row in enumerate(tree.rows):
            spans = [abs(c) * (box[j][1] - box[j][0]) for j, c in row.terms.items()]
            slack = tree.slack(row)
            for sign, room in [(1, slack), (-1, sum(spans) - slack)][: 1 + row.equation]:
                if room < 0:
                    return ["leaf", [i], [sign]]
                if max(spans, default=0) > room:
                    fixing = ["fix", [i], [sign]]
        free = [j for j, (low, high) in box.items() if low < high]
        return fixing or (["branch", [free[0]], [1], box[free[0]][0]] if free else None)

    def cheat(self) -> bool:
        """Try to close a box that holds a better route."""
        for _ in range(8):
            self.take(_any_row(self.rng, self.size))
            for sign in (1, -1):
                if self.take(["leaf", [len(self.tree.rows) - 1], [sign]]):
                    return True
        return False

    def grow(self) -> list[Step]:
        for _ in range(MAX_STEPS):
            if self.rng.random() < 0.3:
                self.take(self.wild())
            elif not (self.take(step) if (step := self.sensible()) else self.cheat()):
                break
            if self.done:
                break
        return self.steps


def grown(rng: Random, checker: Any, instance: Document, bound: int) -> Document:
    """The best attempt at a proof of kind ``tree``; the task is not one of buses."""
    task = checker.Task(instance)
    *bold, proof = _openings(rng, task, bound)
    for attempt in bold[rng.choice([0, 0, 1, 2, 3]) :]:
        with suppress(checker.RejectedError):
            checker.cycle.tree.open_model(task, attempt | {"steps": []})
            proof = attempt
            break
    model, tree, _ = checker.cycle.tree.open_model(task, proof | {"steps": []})
    grower = _Grower(rng, checker, tree, model.size)
    for row in _needed_rows(model.size, task.start):
        grower.take(row)
    return proof | {"steps": grower.grow()}
