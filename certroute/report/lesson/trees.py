"""The lesson on roundings by trees: Theorems 3.1 and 4.2 for orienteering, 6.1 for TSP paths."""

from fractions import Fraction
from typing import Any

from certroute.checker import Task
from certroute.checker.core.task import decimal
from certroute.checker.paper.arborescences import completed
from certroute.report.facts.names import counted
from certroute.report.facts.rules import name_of
from certroute.report.lesson.panels import (
    Panel,
    Step,
    Stroke,
    about,
    coloured,
    length,
    regret,
    summed,
)
from certroute.report.picture.drawing import COLOURS

_MOST_TREES = 24
_DOUBLING = (
    "Walk around a tree, ending at the ringed stop and skipping repeats: the detour of that path "
    "is at most twice the tree's excess, its length beyond the direct distance."
)

Tree = dict[str, Any]


def orienteering(task: Task, trace: dict[str, Any]) -> list[Step]:
    """Explain a confirmed trace of the kind ``arborescences``."""
    via, legs = trace["block"], trace["legs"]
    roots = [task.start] if task.end is None else [task.start, task.end]
    slack = task.limit - sum(task.distance(r, via) for r in roots) * (task.problem != "regret")
    ringed = f"The rounding is built around one stop, {name_of(task, via)}, which is ringed."
    if task.end is None:
        plan = (
            f"Theorem 3.1. {ringed} A route to it has a detour of {length(task, slack)} to spare."
        )
    else:
        plan = (
            f"Theorem 4.2. {ringed} A route through it has {length(task, slack)} to spare. It is "
            "cut there into two legs, one grown from each end, and each is rounded as in "
            "Theorem 3.1. Keeping the better leg costs a factor of 2."
        )
    steps = [Step("The plan", plan, [])]
    for k, (root, leg) in enumerate(zip(roots, legs, strict=True)):
        which = "" if task.end is None else f", leg from the {('start', 'end')[k]}"
        trees, total = leg["trees"], leg["total"]
        cap = f" The limit is {length(task, task.distance(root, via) + slack)}."
        steps.append(_fractional(task, trees, [via], which, cap))
        pieces = Fraction(sum(tree["weight"] * len(tree["pieces"]) for tree in trees), total)
        text = (
            f"{_DOUBLING} The path is then cut whenever its detour would pass "
            f"{length(task, slack)}, and each new piece begins afresh at the root (Lemma 2.1). "
            f"The average number of pieces cannot pass 3, and here is {about(pieces)}, "
            "so the best piece holds at least a third of the average tree's reward."
        )
        rows = [
            (caption, [*_tree_and_path(task, tree), _pieces(task, tree, via, k == 1)])
            for caption, tree in _heaviest(trees, total)
        ]
        steps.append(Step(f"Trees, paths and pieces{which}", text + _omitted(trees), rows))
    return steps


def spanning(task: Task, trace: dict[str, Any]) -> list[Step]:
    """Explain a confirmed trace of the kind ``spanning``."""
    trees = [tree | {"path": tree["route"]} for tree in trace["trees"]]
    first = _fractional(task, trees, [], "", " Every tree reaches every stop.")
    remark = "The answer is at least as good as the best of these paths (Theorem 6.1)."
    return [first, doubling(task, trees, sum(tree["weight"] for tree in trees), remark)]


def doubling(task: Task, trees: list[Tree], unit: int, remark: str) -> Step:
    """Show the heaviest trees, each beside its path. A weight of ``unit`` counts as 1."""
    rows = [(caption, _tree_and_path(task, tree)) for caption, tree in _heaviest(trees, unit)]
    return Step("Trees and paths", f"{_DOUBLING} {remark}{_omitted(trees)}", rows)


def _cost(task: Task, tree: Tree) -> int:
    return sum(task.distance(u, v) for u, v in tree["arcs"])


def _fractional(task: Task, trees: list[Tree], ringed: list[int], which: str, remark: str) -> Step:
    total = sum(tree["weight"] for tree in trees)
    strokes = summed(((tree["weight"], tree["arcs"]) for tree in trees), total)
    cost = Fraction(sum(tree["weight"] * _cost(task, tree) for tree in trees), total)
    text = (
        "The linear program may use a fraction of an arc. Its solution is packed into trees with "
        f"weights that sum to 1 (Theorem 2.3), here {counted(len(trees), 'tree')}; the map shows "
        f"their weighted sum. Their average length is {length(task, cost)}.{remark}"
    )
    note = "A solid arc is in every tree. A dashed one is thinner the less weight it has."
    panel = Panel("Weighted sum of the trees", note, strokes, ringed)
    return Step(f"The fractional solution{which}", text, [("", [panel])])


def _heaviest(trees: list[Tree], unit: int) -> list[tuple[str, Tree]]:
    ranked = sorted(trees, key=lambda tree: -tree["weight"])[:_MOST_TREES]
    return [
        (f"Tree {number}, weight {about(Fraction(tree['weight'], unit))}", tree)
        for number, tree in enumerate(ranked, 1)
    ]


def _omitted(trees: list[Tree]) -> str:
    return f" The {_MOST_TREES} heaviest trees are shown." if len(trees) > _MOST_TREES else ""


def _tree_and_path(task: Task, tree: Tree) -> list[Panel]:
    path, via, cost = tree["path"], tree["path"][-1], _cost(task, tree)
    excess = cost - task.distance(path[0], via)
    arcs = [Stroke(arc, COLOURS[0]) for arc in tree["arcs"]]
    return [
        Panel("Tree", f"Length {length(task, cost)}, excess {length(task, excess)}.", arcs, [via]),
        Panel("Path", f"Detour {length(task, regret(task, path))}.", coloured([path]), [via]),
    ]


def _pieces(task: Task, tree: Tree, via: int, backward: bool) -> Panel:
    pieces = tree["pieces"]
    rewards = (task.objective(task.reward(completed(task, p, backward))) for p in pieces)
    note = f"Reward when made a route: {', '.join(map(decimal, rewards))}."
    return Panel(counted(len(pieces), "piece"), note, coloured(pieces), [via])
