"""Tree proofs grown inside the checker under attack, of any step that it lets pass.

A true bound on a tiny task gets a whole proof. A false one gets as far as the checker allows.
"""

from collections.abc import Callable
from contextlib import suppress
from itertools import combinations, product
from random import Random
from typing import Any

from certroute.strategies.forge.target import Document

MAX_NODES = 5
MAX_STEPS = 200
Step = list[Any]


def _needed_rows(model: Any, team: bool) -> list[Step]:
    """Rows that leave no point but the better routes."""
    size, ends = model.size, sorted({model.start, model.end})
    others = [v for v in range(size) if v not in (ends if team else [model.start])]
    sides = [list(side) for k in range(len(others)) for side in combinations(others, k + 1)]
    rows: list[Step] = [["length"], ["load"], ["better"]]
    rows += [[name, v] for name in ("degree", "balance", "fleet") for v in range(size)]
    rows += [["cut", side, side[0]] for side in sides if side[1:]]
    if team:
        rows += [["through", [*side, end]] for side in sides for end in ends]
        rows += [["time", side] for side in sides]
    return rows


def _any_row(rng: Random, size: int, team: bool = False) -> Step:
    u, v = rng.randrange(size), rng.randrange(size)
    side = rng.sample(range(size), rng.randint(0, size))
    rows: list[Step] = [["cut", side, v], ["detour", side], ["edge", u, v], ["degree", v]]
    rows += [["fleet", v], ["through", side], ["time", side]] if team else [["balance", v]]
    return rng.choice([*rows, rng.choice([["length"], ["length"], ["load"]]), ["better"]])


def _reaches(rng: Random, model: Any) -> list[list[list[int]]]:
    """Bounds that mostly claim too much at one node, and then the true ones (Bellman and Ford)."""
    task, stays = model.task, model.stays
    far = 99 * task.scale
    before, after = ([far * (v != e) for v in range(model.size)] for e in (model.start, model.end))
    rows = [model.distances(u) for u in range(task.n)]
    for _, u, v in product(range(task.n), range(task.n), range(model.size)):
        if (d := rows[u][v]) is not None:
            before[v] = min(before[v], before[u] + d + stays[v])
            after[u] = min(after[u], stays[u] + d + after[v])
    bold = [before[:], after[:]]
    if rng.random() < 0.7:
        rng.choice(bold)[rng.randrange(task.n)] += rng.choice([1, task.scale, 1 + task.limit])
    return [bold, [before, after]]


def _openings(rng: Random, model: Any, team: bool) -> list[Document]:
    """Proofs with no steps yet, from a bold one to one that is sure to open."""
    bound, (reach, true) = model.bound, _reaches(rng, model)
    if team:
        return [{"kind": "paths", "bound": bound, "reach": each} for each in (reach, true)]
    rows = [_any_row(rng, model.size) for _ in range(rng.randrange(4))]
    plain = {"kind": "tree", "bound": bound, "directed": True, "reach": None, "opening": []}
    either = plain | {"directed": rng.random() < 0.3}
    weighted = either | {"opening": [[row, rng.randint(-1, 3)] for row in rows]}
    attempts = [weighted | {"reach": reach}, either | {"reach": reach}, weighted, either, plain]
    return attempts[rng.choice([0, 0, 1, 2, 3]) :]


class Grower:
    """Takes steps in a checker's tree. ``any_row`` draws a named row, which may be false."""

    def __init__(self, rng: Random, checker: Any, tree: Any, any_row: Callable[[], Step]) -> None:
        self.rng, self.refusal, self.tree, self.any_row = rng, checker.RejectedError, tree, any_row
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
        return rng.choice([*steps, self.any_row()])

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
            self.take(self.any_row())
            for sign in (1, -1):
                if self.take(["leaf", [len(self.tree.rows) - 1], [sign]]):
                    return True
        return False

    def grow(self, rows: list[Step]) -> list[Step]:
        for row in rows:
            self.take(row)
        for _ in range(MAX_STEPS):
            if self.rng.random() < 0.3:
                self.take(self.wild())
            elif not (self.take(step) if (step := self.sensible()) else self.cheat()):
                break
            if self.done:
                break
        return self.steps


def grown(
    rng: Random, checker: Any, instance: Document, bound: int | None, kind: str = "tree"
) -> Document:
    """The best attempt at a ``tree`` or ``paths`` proof; with no bound, at one of ``no-route``."""
    task, team = checker.Task(instance), kind == "paths"
    rules = checker.cycle.paths if team else checker.cycle.tree
    if hopeless := bound is None:
        bound = -1 if task.maximise else rules.longest(task) - task.direct[task.end] + 1
    *bold, proof = _openings(rng, checker.cycle.tree.Cycle(task, bound, True, team), team)
    for attempt in bold:
        with suppress(checker.RejectedError):
            rules.open_model(task, attempt | {"steps": []})
            proof = attempt
            break
    model, tree, _ = rules.open_model(task, proof | {"steps": []})
    grower = Grower(rng, checker, tree, lambda: _any_row(rng, model.size, team))
    steps = grower.grow(_needed_rows(model, team))
    return proof | {"kind": "no-route" if hopeless else kind, "steps": steps}
