"""Data sets of learned solvers, as rl4co and its kin save them: an ``.npz`` of many instances."""

import math
import re
from collections.abc import Iterator
from fractions import Fraction
from typing import Any

from certroute.errors import InputError
from certroute.formats.files import npz
from certroute.formats.instances.json_matrix import matrix_warnings
from certroute.model.arrays import matrix_of
from certroute.model.constraints import Constraint, Windows
from certroute.model.contents import Contents
from certroute.model.decimals import exact, quoted
from certroute.model.distances import (
    UNIT_OF,
    Point,
    check_position,
    check_size,
    layout_of,
    measured,
)
from certroute.model.question import Question
from certroute.model.units import Quantity

MAX_ITEMS = 10_000_000
_NAMES = {
    "locs": "locs loc locations coords coordinates node_coords node_xy nodes points positions xy",
    "depot": "depot depots depot_xy depot_loc depot_locs depot_coord depot_coords",
    "matrix": "cost_matrix dist_matrix distance_matrix distances",
    "prize": "prize prizes node_prize reward rewards score scores profit profits",
    "budget": "max_length max_lengths max_len budget budgets tmax cost_limit length_limit",
    "demand": "demand demands node_demand",
    "capacity": "capacity capacities vehicle_capacity",
    "stays": "durations service_time service_times",
    "windows": "time_windows",
    "vehicles": "num_agents num_vehicles n_vehicles vehicles",
}
_ROLES = {name.replace("_", ""): role for role, names in _NAMES.items() for name in names.split()}

Shape = tuple[int, ...]


def _role(name: str) -> str | None:
    return _ROLES.get(re.sub("[-_ ]", "", name.lower()))


class _Set:
    """The arrays that we know, by role, each with the instances along its first axis."""

    def __init__(self, data: bytes) -> None:
        loaded = npz.load(data, lambda name: _role(name) is not None)
        self.others = [name for name, array in loaded.items() if array is None]
        self.names: dict[str, str] = {}
        for name in loaded:
            if (role := _role(name)) and self.names.setdefault(role, name) != name:
                both = f"{quoted(self.names[role])} and {quoted(name)}"
                raise InputError(f"the arrays {both} mean the same: save only one")
        self.arrays: dict[str, Any] = {role: loaded[name] for role, name in self.names.items()}
        lead = next((role for role in ("locs", "matrix") if role in self.arrays), None)
        if lead is None:
            found = ", ".join(map(quoted, list(loaded)[:6]))
            raise InputError(f"this npz archive is no data set: there is no 'locs' among {found}")
        shape = self.arrays[lead].shape
        if len(shape) not in (2, 3):
            raise self._misshapen(lead, "(instances, nodes, 2)")
        self.count: int = shape[0] if len(shape) == 3 else 1
        self.n: int = shape[-2] + (lead == "locs" and "depot" in self.arrays)
        check_size(self.n, matrix="matrix" in self.arrays)
        if not 1 <= self.count <= MAX_ITEMS:
            raise InputError(f"a data set has from 1 to {MAX_ITEMS:,} instances")
        self.arrays = {role: self._stacked(role) for role in self.arrays}

    def _shapes(self, role: str) -> list[Shape]:
        """What one instance may have. Values for nodes come with or without the depot's."""
        n = self.n
        if role in ("prize", "demand", "stays"):
            return [(n - 1,), (n,), (n - 1, 1), (n, 1)]
        shapes: dict[str, list[Shape]] = {
            "locs": [(n - ("depot" in self.arrays), 2)],
            "depot": [(2,), (1, 2)],
            "matrix": [(n, n)],
            "windows": [(n, 2), (n - 1, 2)],
        }
        return shapes.get(role, [(), (1,)])

    def _stacked(self, role: str) -> Any:
        import numpy as np

        array, shapes = self.arrays[role], self._shapes(role)
        if array.shape[:1] == (self.count,) and array.shape[1:] in shapes:
            return array
        if array.shape in shapes:  # The same for every instance.
            return np.broadcast_to(array, (self.count, *array.shape))
        raise self._misshapen(role, str((self.count, *shapes[0])))

    def _misshapen(self, role: str, expected: str) -> InputError:
        name, shape = quoted(self.names[role]), self.arrays[role].shape[:6]
        return InputError(f"the array {name} has the shape {shape}, and {expected} is expected")


class _Item:
    """One instance of a set. Node 0 is the depot, as in a policy's actions."""

    def __init__(self, whole: _Set, index: int) -> None:
        self.n, self.names, self.index = whole.n, whole.names, index
        self.arrays = {role: array[index] for role, array in whole.arrays.items()}
        self.warnings: list[str] = []

    def what(self, role: str) -> str:
        return f"the array {quoted(self.names[role])}"

    def number(self, role: str, value: Any, *, signed: bool = False) -> Fraction:
        return exact(value, f"item {self.index}: in {self.what(role)},", signed=signed)

    def numbers(self, role: str, *, signed: bool = False) -> list[Fraction]:
        values = self.arrays[role].ravel() if role in self.arrays else ()
        return [self.number(role, value, signed=signed) for value in values]

    def by_node(self, role: str) -> tuple[Fraction, ...]:
        values = self.numbers(role)
        return (*[Fraction(0)] * (self.n - len(values)), *values)

    def limit(self, role: str) -> Fraction | None:
        value = self.arrays[role].ravel()[0] if role in self.arrays else math.inf
        return None if value == math.inf else self.number(role, value)

    def points(self) -> list[Point]:
        if "locs" not in self.arrays:
            return []
        flat = self.numbers("depot", signed=True) + self.numbers("locs", signed=True)
        return list(zip(flat[::2], flat[1::2], strict=True))

    def constraints(self) -> Iterator[Constraint]:
        if (capacity := self.limit("capacity")) is not None:
            known = "demand" in self.arrays
            yield Constraint(self.what("capacity"), "capacity" if known else None, capacity, known)
        if "demand" in self.arrays:
            yield Constraint(self.what("demand"), "loads", self._loads(capacity), True)
        if "stays" in self.arrays:
            stays = self.by_node("stays")
            yield Constraint(self.what("stays"), "stays", tuple(map(Quantity, stays)), True)
            if stays[0]:
                yield Constraint(f"the time at the depot in {self.what('stays')}")
        if "windows" in self.arrays:
            times = [
                None if time == math.inf else Quantity(self.number("windows", time))
                for time in self.arrays["windows"].ravel()
            ]
            times = [None] * (2 * self.n - len(times)) + times
            windows = Windows(tuple(times[::2]), tuple(times[1::2]))
            yield Constraint(self.what("windows"), "windows", windows, True)
        for count in self.numbers("vehicles"):
            if count < 1 or count.denominator != 1:
                raise InputError(f"{self.what('vehicles')} holds no whole number of vehicles")
            yield Constraint(self.what("vehicles"), "vehicles", int(count), True)

    def _loads(self, capacity: Fraction | None) -> tuple[Fraction, ...]:
        """rl4co's generators divide whole demands by the capacity, and save it beside them."""
        loads = self.by_node("demand")
        if capacity is None or capacity <= 1 or sum(loads) > capacity or max(loads) >= 1:
            return loads
        whole = tuple(Fraction(round(load * capacity)) for load in loads)
        if any(abs(load * capacity - w) > w / 10**6 for load, w in zip(loads, whole, strict=True)):
            return loads
        self.warnings += [f"{self.what('demand')} is taken as shares of the capacity"] * any(loads)
        return whole


def size(data: bytes) -> int | None:
    """How many instances there are; None if the bytes are no ``.npz``, an error if a bad one."""
    return _Set(data).count if npz.is_npz(data) else None


def extract(data: bytes) -> Iterator[bytes]:
    """Each instance as a data set of its own. Arrays that we do not know keep only their names."""
    whole = _Set(data)
    for k in range(whole.count):
        own = {whole.names[role]: array[k : k + 1] for role, array in whole.arrays.items()}
        yield npz.dumps(own | dict.fromkeys(whole.others, ()))


def parse(data: bytes, name: str, distance: str | None, item: str | None) -> Contents:
    """Read the instance at the place ``item``, from 0, which a set of one does not need."""
    whole = _Set(data)
    one = _Item(whole, _place(item, whole.count))
    rule, points = distance or "euclidean", one.points()
    has_matrix = "matrix" in one.arrays
    if has_matrix and distance:
        raise InputError(f"--distance: the distances are those of {one.what('matrix')}")
    if rule == "haversine":
        one.warnings.append("the coordinates are taken as latitude, then longitude")
        for point in points:
            check_position(point)
    unknown = (Constraint(f"the array {quoted(other)}") for other in whole.others)
    matrix = matrix_of(one.arrays["matrix"]) if has_matrix else None
    one.warnings += matrix_warnings(matrix) if matrix else []
    distances = matrix or measured(points, rule)
    return Contents(
        name=name if whole.count == 1 else f"{name}-{one.index}",
        ids=tuple(range(whole.n)),
        numbered=True,
        distances=distances,
        rewards=one.by_node("prize") if "prize" in one.arrays else None,
        layout=layout_of(points, rule) if points else None,
        question=Question(budget=one.limit("budget")),
        constraints=(*one.constraints(), *unknown),
        unit=UNIT_OF.get(rule),
        warnings=(*one.warnings, *distances.warnings),
    )


def _place(item: str | None, count: int) -> int:
    if item is None and count > 1:
        raise InputError(
            f"this is a data set of {count:,} instances: choose one with --item, from 0 to "
            f"{count - 1}, or run them all with certroute batch"
        )
    if item is not None and not (re.fullmatch("[0-9]{1,9}", item.strip()) and int(item) < count):
        raise InputError(f"--item is a whole number from 0 to {count - 1}, not {quoted(item)}")
    return int(item or 0)
