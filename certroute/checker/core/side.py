"""The side constraints of an instance, which need format version 2."""

from typing import Any

from .document import fields, integer, integers, items, need, shown

_COLLECTING = ("rooted", "regret", "p2p", "tour")
# member: the problems that it applies to
MEMBERS = {
    "capacity": (*_COLLECTING, "rvrp"),
    "stays": (*_COLLECTING, "rvrp"),
    "ride": ("rvrp",),
    "inbound": ("rvrp",),
    "vehicles": _COLLECTING,
    "windows": ("rooted", "p2p", "tour"),
    "required": _COLLECTING,
}


class Side:
    """A validated ``constraints`` member. One that is absent reads as no constraint.

    Times count in the steps of the distances. ``ends`` are the start, and the end if there is one.
    """

    def __init__(self, document: Any, problem: str, n: int, ends: set[int]) -> None:
        need(type(document) is dict, f"constraints: expected an object, found {shown(document)}")
        for name in document:
            need(problem in MEMBERS.get(name, ()), f"constraints: {problem} has no {shown(name)}")
        self.members: frozenset[str] = frozenset(document)

        def amounts(values: Any, what: str) -> list[int]:
            listed = integers(items(values, what, n), what, 0)
            need(not any(listed[v] for v in ends), f"{what}: not 0 at the start and the end")
            return listed

        self.capacity: int | None = None
        self.loads, self.load_scale = [0] * n, 1
        if "capacity" in document:
            limit, loads, scale = fields(
                document["capacity"], "capacity", "limit", "loads", "scale"
            )
            self.capacity, self.loads = integer(limit, "capacity", 0), amounts(loads, "loads")
            self.load_scale = integer(scale, "capacity scale", 1)
        self.stays = amounts(document.get("stays", [0] * n), "stays")
        self.ride = integer(document["ride"], "ride", 0) if "ride" in document else None
        need(document.get("inbound", True) is True, "inbound: expected true")
        self.inbound = "inbound" in document
        self.vehicles = integer(document.get("vehicles", 1), "vehicles", 1)
        self.required = set(integers(document.get("required", []), "required", 0, n - 1)) - ends
        self.rule: str | None = None
        self.opens = [0] * n
        self.closes: list[int | None] = [None] * n
        if "windows" in document:
            rule, opens, closes = fields(document["windows"], "windows", "rule", "opens", "closes")
            need(rule in ("start", "finish"), f"windows: unknown rule {shown(rule)}")
            self.rule, self.opens = rule, integers(items(opens, "opens", n), "opens", 0)
            self.closes = [
                None if time is None else integer(time, "closes", 0)
                for time in items(closes, "closes", n)
            ]

    def latest(self, v: int) -> int | None:
        """The latest time at which a visit to ``v`` may start, by its window."""
        closes = self.closes[v]
        return None if closes is None else closes - self.stays[v] * (self.rule == "finish")
