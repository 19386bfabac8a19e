"""What the names of a frame's columns, or of a graph's node attributes, say about the nodes."""

import re
from collections.abc import Callable, Iterable, Iterator, Mapping, Sequence
from fractions import Fraction
from functools import partial
from typing import Any

from certroute.errors import InputError
from certroute.model.constraints import Constraint, Kind, Windows
from certroute.model.containers import is_missing, listed
from certroute.model.decimals import exact, quoted
from certroute.model.ids import Id
from certroute.model.units import Quantity, moment, quantity

Attributes = Mapping[Any, Sequence[Any]]  # name: a value for each node, None where it has none

# role: its names in order of preference, in lower case and without punctuation
_NAMES = {
    "id": "id stopid nodeid name stopname label stop node",
    "x": "x xcoord xcoordinate coordx posx easting east",
    "y": "y ycoord ycoordinate coordy posy northing north",
    "z": "z zcoord zcoordinate coordz posz height elevation altitude",
    "lat": "lat latitude",
    "lon": "lon lng long longitude",
    "position": "pos position coord coords coordinates xy",
    "reward": "reward rewards prize prizes profit profits score scores",
    "loads": "load loads demand demands pupils students studentcount passengers delivery",
    "stays": "stay stays service servicetime serviceduration visittime visitduration dwell "
    "dwelltime duration",
    "opens": "opens open opening openingtime opentime ready readytime earliest twearly twstart "
    "twopen windowstart",
    "closes": "closes close closing closingtime closetime due duedate duetime latest deadline "
    "twlate twend twclose windowend",
    "window": "window windows timewindow timewindows tw",
    "required": "required mandatory mustvisit compulsory",
    "unmodelled": "pickup backhaul release releasetime group precedence skills capacity",
}
_YES, _NO = ("true", "yes", "y", "x", "1", "1.0"), ("false", "no", "n", "", "0", "0.0")


def words_of(name: Any) -> list[str]:
    """The words of a name in lower case, without a bracketed unit."""
    text = re.sub(r"[(\[].*", "", str(name)[:200])
    return re.findall(r"[a-z0-9]+", re.sub(r"(?<=[a-z])(?=[A-Z])", " ", text).lower())


def names_for(role: str, names: Iterable[Any]) -> list[Any]:
    """Those of ``names`` that stand for a role, the likeliest first."""
    known, words = _NAMES[role].split(), {name: words_of(name) for name in names}
    found = [name for word in known for name in words if "".join(words[name]) == word]
    if found or role not in ("x", "y", "lat", "lon"):
        return found
    return [name for name in words if set(words[name]) & set(known)]  # such as stop_lat


def pair_among(names: Iterable[Any], *roles: str) -> list[Any] | None:
    """The one name for each of two roles, if there is just one."""
    names = list(names)
    first, second = (names_for(role, names) for role in roles)
    return first + second if len(first) == len(second) == 1 and first != second else None


def time_of(value: Any, what: str) -> Quantity | None:
    return None if is_missing(value) else moment(value, what)


def each(
    values: Sequence[Any], ids: Sequence[Id], what: str, read: Callable[[Any, str], Any]
) -> tuple[Any, ...]:
    """Read the value of each node, so that an error names the node."""
    pairs = zip(ids, values, strict=True)
    return tuple(read(value, f"node {quoted(node)}: the {what}") for node, value in pairs)


def stated_by(attributes: Attributes, ids: Sequence[Id], noun: str) -> Iterator[Constraint]:
    """The constraints that the attributes state, none binding. ``noun`` is what one is called."""

    def amounts(name: Any, read: Callable[[Any, str], Any]) -> tuple[Any, ...]:
        return each([0 if is_missing(v) else v for v in attributes[name]], ids, str(name), read)

    def required(name: Any) -> set[int]:
        return {v for v, yes in enumerate(each(attributes[name], ids, str(name), _yes)) if yes}

    def windows(opens: list[Any], closes: list[Any], both: list[Any]) -> Windows:
        never = [None] * len(ids)
        sides = [attributes[names[0]] if names else never for names in (opens, closes)]
        if both:
            sides = list(zip(*each(attributes[both[0]], ids, str(both[0]), _pair), strict=True))
        return Windows(each(sides[0], ids, "time", time_of), each(sides[1], ids, "time", time_of))

    found = {role: names_for(role, attributes) for role in _NAMES}
    readers: dict[Kind, Callable[[Any], Any]] = {
        "loads": partial(amounts, read=exact),
        "stays": partial(amounts, read=quantity),
        "required": required,
    }
    for kind, read in readers.items():
        if found[kind]:
            name = found[kind].pop(0)
            yield Constraint.read(f"the {noun} {quoted(name)}", kind, partial(read, name))
    both = found["window"][:1]
    opens, closes = ([] if both else found[role][:1] for role in ("opens", "closes"))
    if used := opens + closes + both:
        what = f"the {noun}{'s' * (len(used) > 1)} {' and '.join(map(quoted, used))}"
        yield Constraint.read(what, "windows", partial(windows, opens, closes, both))
    for role in (*readers, "window", "opens", "closes", "unmodelled"):
        yield from (Constraint(f"the {noun} {quoted(n)}") for n in found[role] if n not in used)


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
