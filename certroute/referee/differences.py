"""The first place in which a certificate's instance differs from another."""

from collections.abc import Iterator, Sequence
from fractions import Fraction

from certroute.checker import RejectedError, Task
from certroute.checker.core.task import decimal
from certroute.model.instance import Instance

Differences = Iterator[tuple[str, object, object]]  # what, the certificate's, and the other's


def first(differences: Differences, where: str = "in the file") -> None:
    for what, own, theirs in differences:
        raise RejectedError(f"{what} is {own} in the certificate, {theirs} {where}")


def node_differences(task: Task, instance: Instance) -> Differences:
    if task.n != len(instance.ids):
        yield "the number of nodes", task.n, len(instance.ids)
    for place, (own, theirs) in enumerate(zip(task.ids, instance.ids, strict=True), 1):
        if str(own) != str(theirs):
            yield f"the id in place {place}", repr(own), repr(theirs)


def task_differences(task: Task, known: Task) -> Differences:
    """Where two tasks with the same nodes, problem and ends part ways."""
    yield from _reward_differences(task, known)
    yield from _side_differences(task, known)
    for _, own, theirs in _unequal([task.limit], task.scale, [known.limit], known.scale):
        yield "the limit", own, theirs
    yield from _distance_differences(task, known)


def _unequal(
    own: Sequence[int | None], own_scale: int, theirs: Sequence[int | None], their_scale: int
) -> Iterator[tuple[int, str, str]]:
    """The places at which two lists of fractions differ, with both values."""

    def text(value: int | None, scale: int) -> str:
        return "none" if value is None else decimal(Fraction(value, scale))

    if own_scale != their_scale or own != theirs:
        for place, (a, b) in enumerate(zip(own, theirs, strict=True)):
            if (a and a * their_scale) != (b and b * own_scale):
                yield place, text(a, own_scale), text(b, their_scale)


def _side_differences(task: Task, known: Task) -> Differences:
    a, b, ids = task.side, known.side, task.ids
    for what, own, theirs in (
        ("the number of vehicles", a.vehicles, b.vehicles),
        ("the direction", *("inbound" if side.inbound else "outbound" for side in (a, b))),
        ("the rule of the windows", a.rule or "none", b.rule or "none"),
    ):
        if own != theirs:
            yield what, own, theirs
    for v in sorted(a.required ^ b.required):
        own, theirs = ("required" if v in side.required else "optional" for side in (a, b))
        yield f"node {ids[v]}", own, theirs
    loads, times = (a.load_scale, b.load_scale), (task.scale, known.scale)
    for what, ours, others, scales in (
        ("the capacity", [a.capacity], [b.capacity], loads),
        ("the longest ride", [a.ride], [b.ride], times),
        ("the load of node {}", a.loads, b.loads, loads),
        ("the stay at node {}", a.stays, b.stays, times),
        ("the opening time of node {}", a.opens, b.opens, times),
        ("the closing time of node {}", a.closes, b.closes, times),
    ):
        for v, own, theirs in _unequal(ours, scales[0], others, scales[1]):
            yield what.format(ids[v]), own, theirs


def _reward_differences(task: Task, known: Task) -> Differences:
    for v, *both in _unequal(task.rewards, task.reward_scale, known.rewards, known.reward_scale):
        yield f"the reward of node {task.ids[v]}", both[0], both[1]


def _distance_differences(task: Task, known: Task) -> Differences:
    ids = task.ids
    if task.points and known.points:
        if task.rule != known.rule:
            yield "the distance rule", task.rule, known.rule
        for v, (p, q) in enumerate(zip(task.points, known.points, strict=True)):
            for axis, own, theirs in _unequal(p, task.point_scale, q, known.point_scale):
                yield f"the {'xy'[axis]} coordinate of node {ids[v]}", own, theirs
        return
    for u in range(task.n):
        for v, own, theirs in _unequal(task.roads(u), task.scale, known.roads(u), known.scale):
            tail, head = (v, u) if task.side.inbound else (u, v)
            yield f"the distance from {ids[tail]} to {ids[head]}", own, theirs
