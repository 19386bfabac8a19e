"""The constraints that the keywords of a TSPLIB or VRPLIB file state."""

import re
from collections.abc import Callable, Collection, Sequence
from fractions import Fraction
from typing import Any

from certroute.errors import InputError
from certroute.formats.files.reading import LineError, at
from certroute.formats.instances.tsplib import edges
from certroute.formats.instances.tsplib.nodes import Nodes
from certroute.model.constraints import Constraint, Kind, Windows
from certroute.model.contents import ON_REQUEST
from certroute.model.decimals import exact, quoted
from certroute.model.distances import Distances
from certroute.model.options import parsed
from certroute.model.units import Quantity

_MEANINGS = {
    "CAPACITY": "capacities",
    "DEMAND": "demands",
    "LINEHAUL": "demands",
    "BACKHAUL": "backhauls",
    "PICKUP_AND_DELIVERY": "pickups and deliveries",
    "TIME_WINDOW": "time windows",
    "SERVICE_TIME": "service times",
    "RELEASE_TIME": "release times",
    "VEHICLES": "the number of vehicles",
    "SALESMEN": "the number of vehicles",
    "DISTANCE": "the limit on each vehicle's distance",
    "VEHICLES_MAX_DISTANCE": "the limit on each vehicle's distance",
    "VEHICLES_MAX_DURATION": "the limit on each vehicle's time",
    "VEHICLES_ALLOWED_CLIENTS": "the clients that each vehicle may serve",
    "VEHICLES_DEPOT": "each vehicle's depot",
    "VEHICLES_RELOAD_DEPOT": "reloading",
    "MUTUALLY_EXCLUSIVE_GROUP": "groups",
    "FIXED_EDGES": "fixed edges",
    "EDGE_DATA": "missing edges",
    "REQUIRED": "required stops",
    "SCALE": "a factor on the distances",
}
# Keywords that describe the file or its solutions, and constrain nothing.
_METADATA = re.compile(
    r"(BEST|BKS|OPT|OPTIMAL|OPTIMUM)(_(KNOWN|VALUE|COST|SCORE|SOLUTION|OBJECTIVE|LENGTH|TOUR))*"
    r"|(LOWER|UPPER)_BOUND|(COMMENT|NOTE|REMARK|AUTHOR|REFERENCE)S?_?\d*|SOURCE|DESCRIPTION|TITLE"
    r"|DATE|VERSION|LICEN[CS]E|COPYRIGHT|URL|SEED|GENERATOR|(CREATED|GENERATED)(_[A-Z]+)?"
    r"|(EDGE_WEIGHT_)?UNITS?(_OF_MEASUREMENT)?|EDGE_DATA_FORMAT|(NODE_)?(NAME|LABEL)S?_SECTION"
    r"|TOUR_SECTION"
)
_UNLIMITED = ("inf", "infinity")


def _named(key: str) -> str:
    meaning = _MEANINGS.get(key.removesuffix("_SECTION"))
    return f"{meaning} ({key})" if meaning else key


class Limits:
    """Reads the keywords that are not ``understood``. They bind under ``ALL_CONSTRAINTS : YES``."""

    def __init__(self, nodes: Nodes, understood: Collection[str]) -> None:
        self.nodes, self.parts = nodes, nodes.parts
        keys = (*nodes.entries, *nodes.sections)
        self.left = [key for key in keys if key not in understood and not _METADATA.fullmatch(key)]
        self.binding = self.parts.word("ALL_CONSTRAINTS") == "YES"
        self.found: dict[Kind, Constraint] = {}
        self.warnings: list[str] = []

    def constraints(
        self, distances: Distances, rewards: Sequence[Fraction] | None, depots: Sequence[int]
    ) -> tuple[Constraint, ...]:
        """Those that can apply, and then those that are not modelled."""
        homes = set(depots) or {0}
        self._loads()
        self._take("stays", lambda key: self._stays(key, homes), "SERVICE_TIME_SECTION")
        self._take("stays", lambda key: self._stays(key, homes), "SERVICE_TIME")
        self._take("windows", self._windows, "TIME_WINDOW_SECTION")
        self._take("vehicles", self._vehicles, "VEHICLES", "SALESMEN")
        self._take("roads", lambda _: edges.roads(self.nodes, distances), edges.NAME)
        self._take("required", self._required, "REQUIRED_SECTION")
        optional = [c.what for c in self.found.values() if not isinstance(c.value, InputError)]
        self._unpaid(rewards or (), homes)
        self._budget()
        rest = list(map(_named, self.left))
        self._warn(rest)
        if optional and not self.binding:
            self.warnings.append(f"{ON_REQUEST}: {', '.join(optional)}")
        rest += ["several depots (DEPOT_SECTION)"] * (len(homes) > 1)
        return (*self.found.values(), *map(Constraint, rest))

    def _take(self, kind: Kind, read: Callable[[str], Any], *keys: str) -> None:
        """Make a constraint of the first of these keywords that the file has."""
        key = next((key for key in keys if key in self.left), None)
        if key is None or kind in self.found:
            return
        self.left.remove(key)
        line = self.nodes.entries[key][0] if key in self.nodes.entries else self._line(key)

        def value() -> Any:
            with at(line):
                return read(key)

        self.found[kind] = Constraint.read(_named(key), kind, value, self.binding)

    def _line(self, section: str) -> int:
        return self.nodes.sections[section].line

    def _entry(self, key: str) -> str:
        return self.nodes.entries[key][1]

    def _warn(self, unmodelled: list[str]) -> None:
        clauses = [f"not modelled, and so ignored: {', '.join(unmodelled)}"] * bool(unmodelled)
        for what, _, value, *_ in self.found.values():
            if isinstance(value, InputError):
                clauses.append(f"{what} cannot be read: {value}")
        self.warnings += ["; ".join(clauses)] * bool(clauses)

    def _loads(self) -> None:
        """A load for each node, and a capacity; not several loads each, nor negative ones."""
        key = next((k for k in ("DEMAND_SECTION", "LINEHAUL_SECTION") if k in self.left), None)
        if key is None or self.nodes.width(key) > 1:
            return
        if any(re.search(r"\s-0*\.?0*[1-9]", line) for _, line in self.nodes.sections[key].rows):
            return
        if "CAPACITY" in self.left and len(self._entry("CAPACITY").split()) == 1:
            self._take("capacity", lambda key: exact(self._entry(key), key), "CAPACITY")
        self._take("loads", lambda key: self.nodes.amounts(key, "demand"), key)

    def _stays(self, key: str, depots: set[int]) -> tuple[Quantity, ...]:
        if key in self.nodes.sections:
            return tuple(map(Quantity, self.nodes.amounts(key, "time")))
        each = exact(self._entry(key), key)
        return tuple(Quantity(each * (v not in depots)) for v in range(self.nodes.n))

    def _windows(self, key: str) -> Windows:
        rule = self.parts.word("TIME_WINDOW_RULE").lower() or "start"
        if "TIME_WINDOW_RULE" in self.left and rule in ("start", "finish"):
            self.left.remove("TIME_WINDOW_RULE")
        opens, closes = [], []
        for line, (first, last) in self.nodes.per_node(key, "opens", "closes"):
            with at(line):
                opens.append(Quantity(exact(first, "the opening time")))
                unlimited = last.lower() in _UNLIMITED
                closes.append(None if unlimited else Quantity(exact(last, "the closing time")))
        return Windows(tuple(opens), tuple(closes), "finish" if rule == "finish" else "start")

    def _vehicles(self, key: str) -> Any:
        value = self._entry(key)
        return (
            max(1, self.nodes.n - 1) if value.lower() in _UNLIMITED else parsed("vehicles", value)
        )

    def _required(self, key: str) -> set[int]:
        for number, line in self.nodes.section(key).rows:
            if len(line.removesuffix("-1").split()) > 1:
                raise LineError(number, f"{key}: expected one node a line, found {quoted(line)}")
        return {node for _, node in self.nodes.listed(key) if node is not None}

    def _unpaid(self, rewards: Sequence[Fraction], depots: set[int]) -> None:
        """In a prize-collecting VRPLIB file, PyVRP requires each client that has no prize."""
        if "PRIZE_SECTION" not in self.nodes.sections or "OP" in self.parts.word("TYPE"):
            return
        if "COST_LIMIT" in self.nodes.entries:  # an orienteering problem, whatever its type
            return
        groups = self.nodes.sections.get("MUTUALLY_EXCLUSIVE_GROUP_SECTION")
        members = [line.split()[1:] for _, line in groups.rows] if groups else []
        grouped = {word for group in members if len(group) > 1 for word in group}
        unpaid = {v for v, reward in enumerate(rewards) if not reward} - depots
        unpaid = {v for v in unpaid if str(v + self.nodes.first) not in grouped}
        if unpaid and "required" not in self.found:
            what = "required clients (those with no prize in PRIZE_SECTION)"
            self.found["required"] = Constraint(what, "required", unpaid, self.binding)

    def _budget(self) -> None:
        """The least of the limits on a route, which implies the others."""
        keys = ["DISTANCE", "VEHICLES_MAX_DISTANCE"]
        # With windows, a shift's duration counts from a departure that is free.
        keys += ["VEHICLES_MAX_DURATION"] * ("windows" not in self.found)
        limits = {}
        for key in [key for key in keys if key in self.left]:
            value = self._entry(key)
            try:
                limit = None if value.lower() in _UNLIMITED else exact(value, key)
            except InputError:
                continue
            self.left.remove(key)
            if limit is not None and (limit or key != "DISTANCE"):  # There, 0 stands for none.
                limits[key] = limit
        if not limits:
            return
        key = min(limits, key=limits.__getitem__)
        self.found["budget"] = Constraint(
            _named(key),
            "budget",
            Quantity(limits[key]),
            self.binding,
            key == "VEHICLES_MAX_DISTANCE",
        )
