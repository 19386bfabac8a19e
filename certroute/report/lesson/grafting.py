"""The lesson on the rounding for buses: steps A1 to A7 of Theorem 5.9."""

from fractions import Fraction
from itertools import chain, pairwise
from typing import Any

from certroute.checker import Task
from certroute.report.facts.names import counted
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
from certroute.report.lesson.trees import doubling
from certroute.report.picture.drawing import COLOURS, FAINT

_DASHED = "A dashed arc carries less than one whole bus, and is thinner the less it carries."


def buses(task: Task, trace: dict[str, Any], routes: list[list[int]]) -> list[Step]:
    """Explain a confirmed trace of the kind ``r1`` or ``r2``."""
    unit = trace["unit"]  # the weight of one whole bus
    steps = _trees(task, trace, unit) if trace["kind"] == "r1" else []
    steps += [_sentinels(task, trace, unit), _forest(task, trace), _grafting(task, trace)]
    return [*steps, _splitting(task, routes)]


def _trees(task: Task, trace: dict[str, Any], unit: int) -> list[Step]:
    trees = [
        {"weight": weight, "arcs": arcs, "path": [task.start, *chain.from_iterable(groups)]}
        for (weight, groups), arcs in zip(trace["chains"], trace["trees"], strict=True)
    ]
    text = (
        "The linear program (R1) may use a fraction of a bus. Its solution is packed into "
        f"{counted(len(trees), 'weighted tree')}, which together cover each stop at least once "
        "(Theorems 2.3 and 5.1)."
    )
    arcs = summed(((tree["weight"], tree["arcs"]) for tree in trees), unit)
    panel = Panel("Weighted sum of the trees", _DASHED, arcs)
    remark = "The weighted paths cover every stop, and Theorem 2.2 rounds them as follows."
    first = Step("The fractional solution", text, [("", [panel])])
    return [first, doubling(task, trees, unit, remark)]


def _sentinels(task: Task, trace: dict[str, Any], unit: int) -> Step:
    chains = trace["chains"]
    title, source = "The fractional solution", "The linear program (R2) has fractions of buses"
    if trace["kind"] == "r1":
        title, source = "Sentinels", "The paths are read as fractions of buses"
    weight = about(Fraction(sum(weight for weight, _ in chains), unit))
    text = (
        f"{source}, {weight} in all, that only ever move away from the start. The stops where they "
        "call are sentinels, and every other stop is assigned to sentinels."
    )
    hops = ((w, pairwise([task.start, *(group[0] for group in groups)])) for w, groups in chains)
    links = sorted({(g[0], v) for _, groups in chains for g in groups for v in g[1:]})
    grey = [Stroke(link, FAINT, 0.1, directed=False) for link in links]
    note = f"{_DASHED} Grey lines are assignments."
    return Step(
        title, text, [("", [Panel("Flow over sentinels", note, grey + summed(hops, unit))])]
    )


def _edges(trace: dict[str, Any], colour: str, weight: float) -> list[Stroke]:
    return [Stroke(edge, colour, weight, directed=False) for edge in trace["forest"]]


def _forest(task: Task, trace: dict[str, Any]) -> Step:
    text = (
        "A cheap forest joins the stops into groups, until "
        "each group but the start's has a witness: a stop that is assigned, to an extent of at "
        "least {}/{}, to sentinels of its own group (steps A1 and A2 of Theorem 5.9)."
    ).format(*trace["theta"])
    cost = sum(task.distance(u, v) for u, v in trace["forest"])
    witnesses = counted(len(trace["witnesses"]), "witness", "witnesses")
    note = f"Length {length(task, cost)}, with {witnesses}, ringed."
    panel = Panel("Forest", note, _edges(trace, COLOURS[2], 1), trace["witnesses"])
    return Step("The forest", text, [("", [panel])])


def _grafting(task: Task, trace: dict[str, Any]) -> Step:
    text = (
        "With each group shrunk to a point, the fractional buses form a flow without cycles, which "
        "rounds to whole paths that pass every group once (A3 to A5). Each path then walks around "
        "the trees of its groups and picks up their stops (A6). That grafting adds at most twice "
        "the forest's length to the paths' total detour."
    )
    hops = [_hops(task, path) for path in trace["paths"]]
    before = [
        stroke._replace(path=hop)
        for stroke, path in zip(coloured([[]] * len(hops)), hops, strict=True)
        for hop in path
    ]
    spent = sum(task.direct[u] + task.distance(u, v) - task.direct[v] for p in hops for u, v in p)
    note = f"{counted(len(hops), 'path')}, detour {length(task, spent)} between the grey groups."
    panels = [
        Panel("Before grafting", note, _edges(trace, FAINT, 0.1) + before),
        Panel("After grafting", _summary(task, trace["grafted"]), coloured(trace["grafted"])),
    ]
    return Step("Paths through the groups", text, [("", panels)])


def _hops(task: Task, crossings: list[list[int]]) -> list[tuple[int, int]]:
    """The arcs from the start into a path's first group, and from each group into the next."""
    exits = [task.start, *(leave for _, leave in crossings)]
    return [(u, enter) for u, (enter, _) in zip(exits, crossings, strict=False)]


def _splitting(task: Task, routes: list[list[int]]) -> Step:
    text = (
        f"A path is cut wherever its detour would pass {task.show(task.limit)}, and each new piece "
        "begins afresh at the start (A7, Lemma 2.1). Every cut uses up that much of the total "
        "detour, so there are few."
    )
    panel = Panel("The answer", _summary(task, routes), coloured(routes))
    return Step("Pieces", text, [("", [panel])])


def _summary(task: Task, paths: list[list[int]]) -> str:
    total = sum(regret(task, path) for path in paths)
    return f"{counted(len(paths), 'path')}, detour {length(task, total)} in all."
