"""What the names of a frame's columns, or of a graph's node attributes, say about the nodes."""

from collections.abc import Callable, Iterable, Iterator, Mapping, Sequence
from datetime import datetime, time
from fractions import Fraction
from functools import partial
from typing import Any

from certroute.errors import InputError
from certroute.model import headings
from certroute.model.constraints import Constraint, Kind, Windows, depots_marked
from certroute.model.containers import is_missing, listed
from certroute.model.decimals import exact, quoted
from certroute.model.ids import Id
from certroute.model.units import Quantity, moment, quantity

Attributes = Mapping[Any, Sequence[Any]]  # name: a value for each node, None where it has none

_ROLES = (
    headings.USUAL
    | headings.CONSTRAINING
    | {
        "z": [{"z", "zcoord", "height", "elevation", "altitude"}],
        "position": [headings.POSITIONS],
    }
)
_YES, _NO = ("true", "yes", "y", "x", "1", "1.0"), ("false", "no", "n", "", "0", "0.0")


def words_of(name: Any) -> list[str]:
    return headings.words(str(name))


def names_for(role: str, names: Iterable[Any]) -> list[Any]:
    """Those of ``names`` that stand for a role, as in a table; the likeliest first."""
    key = headings.stem if role in headings.CONSTRAINING else headings.key
    keys = {name: key(str(name)) for name in names}
    found = [name for group in _ROLES[role] for name in keys if keys[name] in group]
    if found or role not in ("lat", "lon"):
        return found
    return [name for name in keys if _ROLES[role][0] & {*words_of(name)}]  # such as home_lat


def pair_among(names: Iterable[Any], *roles: str) -> list[Any] | None:
    """The one name for each of two roles, if there is just one."""
    names = list(names)
    first, second = (names_for(role, names) for role in roles)
    return first + second if len(first) == len(second) == 1 and first != second else None


def windows_of(sides: Sequence[Sequence[Any]], ids: Sequence[Id], names: Sequence[str]) -> Windows:
    """Opening and closing times. Dated ones count from the midnight before the earliest."""
    dated = [t for side in sides for t in side if isinstance(t, datetime) and not is_missing(t)]
    if len({t.utcoffset() for t in dated}) > 1:
        raise InputError("the opening and closing times are in different time zones")
    midnight = datetime.combine(min(dated), time(), dated[0].tzinfo) if dated else datetime.min

    def read(value: Any, what: str) -> Quantity | None:
        if is_missing(value):
            return None
        if isinstance(value, datetime):
            return quantity(value - midnight, what)._replace(clock=True)
        return moment(value, what)

    opens, closes = (each(side, ids, name, read) for side, name in zip(sides, names, strict=True))
    return Windows(opens, closes)


def each(
    values: Sequence[Any], ids: Sequence[Id], what: str, read: Callable[[Any, str], Any]
) -> tuple[Any, ...]:
    """Read the value of each node, so that an error names the node."""
    pairs = zip(ids, values, strict=True)
    return tuple(read(value, f"node {quoted(node)}: the {what}") for node, value in pairs)


def stated_by(attributes: Attributes, ids: Sequence[Id], noun: str) -> Iterator[Constraint]:
    """The constraints that the attributes state, none binding. ``noun`` is what one is called."""

    def loads(name: Any) -> tuple[Any, ...]:
        return each([0 if is_missing(v) else v for v in attributes[name]], ids, str(name), exact)

    def stays(name: Any) -> tuple[Any, ...]:
        given = [0 if is_missing(v) else v for v in attributes[name]]
        return _in_unit(each(given, ids, str(name), quantity), name)

    def required(name: Any) -> set[int]:
        return {v for v, yes in enumerate(each(attributes[name], ids, str(name), _yes)) if yes}

    def windows() -> Windows:
        names = [next(iter(both or own), None) for own in (opens, closes)]
        sides = [[None] * len(ids) if name is None else attributes[name] for name in names]
        if both:
            sides = list(zip(*each(sides[0], ids, str(both[0]), _pair), strict=True))
        found = windows_of(sides, ids, list(map(str, names)))
        return Windows(_in_unit(found.opens, names[0]), _in_unit(found.closes, names[1]))

    readers: list[tuple[str, Kind, Callable[[Any], Any]]] = [
        ("load", "loads", loads),
        ("stay", "stays", stays),
        ("required", "required", required),
    ]
    used = []
    for role, kind, read in readers:
        for name in names_for(role, attributes)[:1]:
            used.append(name)
            yield Constraint.read(f"the {noun} {quoted(name)}", kind, partial(read, name))
    both = names_for("window", attributes)[:1]
    opens, closes = ([] if both else names_for(r, attributes)[:1] for r in ("opens", "closes"))
    if bounds := opens + closes + both:
        what = f"the {noun}{'s' * (len(bounds) > 1)} {' and '.join(map(quoted, bounds))}"
        yield Constraint.read(what, "windows", windows)
    for name, values in attributes.items():
        if marked := headings.depots(str(name), values):
            yield from depots_marked(f"the {noun} {quoted(name)}", marked)
            break
    for name in attributes:
        if name not in used + bounds and headings.constrains(str(name)):
            yield Constraint(f"the {noun} {quoted(name)}")


def _in_unit(times: Iterable[Quantity | None], name: Any) -> tuple[Quantity | None, ...]:
    """Give bare numbers the unit that their name ends with, as ``stay_min`` does."""
    unit = headings.unit_in(str(name))
    return tuple(t and t._replace(unit=t.unit or unit) for t in times)


def _yes(value: Any, what: str) -> bool:
    word = "" if is_missing(value) else str(value).strip().lower()
    if word not in _YES + _NO:
        raise InputError(f"{what} {quoted(value)} is neither true nor false")
    return word in _YES


def _pair(value: Any, what: str) -> list[Any]:
    return [None, None] if is_missing(value) else listed(value, what, 2)


def are_amounts(values: Iterable[Any]) -> bool:
    """Whether each value is a number of at least 0, or is missing."""
    try:
        return all(is_missing(value) or exact(value, "") >= Fraction(0) for value in values)
    except InputError:
        return False
