"""Solutions as lists and mappings, from JSON or from Python: arrays and tensors among them."""

import re
from collections.abc import Container, Iterable, Mapping
from fractions import Fraction
from numbers import Number
from typing import Any

from certroute.checker.core.task import decimal
from certroute.checker.verdict import FORMAT
from certroute.errors import InputError
from certroute.formats.solutions import pyvrp, vroom
from certroute.formats.solutions.figures import meaning_of
from certroute.formats.solutions.solution import Mention, Solution, check_size
from certroute.model.decimals import quoted

ROUTE_KEYS = ("routes", "route", "tour", "path")
OTHER_KEYS = ("actions", "tours", "paths", "solution", "sequence", "visits", "stops", "nodes")
# Members that are objects, and whose own members are figures of the solution.
_SUMMARIES = ("summary", "metrics", "totals", "result", "results", "stats", "statistics")
_NUMBERS = ("value", "score", "reward", "length")  # which may hold nothing else
_OWN = ("verdict", "routes", "bound", "optimal")  # in what --json prints


def unwrapped(value: Any) -> Any:
    """An array or a tensor as lists or a number; anything else as it is."""
    if callable(getattr(value, "tolist", None)):
        return value.tolist()
    return value.numpy().tolist() if callable(getattr(value, "numpy", None)) else value


def from_value(given: Any, ids: Container[str]) -> Solution:
    """A solution from whatever a Python program hands over."""
    if solution := pyvrp.solution_of(given):
        return solution
    if callable(getattr(given, "keys", None)) and not hasattr(given, "iloc"):
        members = {str(key): unwrapped(given[key]) for key in given.keys()}  # noqa: SIM118
        if vroom.recognises(members) or not all(key in ids for key in members):
            return from_document(members, ids)
    if not isinstance(unwrapped(given), Iterable):
        raise InputError(f"expected a list of ids or a file, found {type(given).__name__}")
    return from_lists(given, ids)


def from_lists(lists: Iterable[Any], ids: Container[str] = ()) -> Solution:
    """A solution from one sequence of ids, or from a sequence of such sequences."""
    entries = list(map(unwrapped, unwrapped(lists)))
    nested = entries and all(_is_route(entry, ids) for entry in entries)
    routes = [list(entry) for entry in entries] if nested else [entries]
    check_size(sum(map(len, routes)))
    return Solution([[_mention(unwrapped(v)) for v in route] for route in routes], plain=True)


def _is_route(value: Any, ids: Container[str]) -> bool:
    if isinstance(value, tuple) and str(value) in ids:  # the node of a graph
        return False
    return isinstance(value, Iterable) and not isinstance(value, str | bytes | dict | set)


def _mention(node: Any) -> Mention:
    if node is None or isinstance(node, bool | list | dict | set):
        what = f"a {type(node).__name__}" if isinstance(node, Iterable) else quoted(node)
        raise InputError(f"{what} is no node: give a list of ids, or a list of such lists")
    return Mention(str(node))


def from_document(document: Mapping[str, Any], ids: Container[str] = ()) -> Solution:
    """A solution from a mapping that holds its routes beside its figures."""
    if vroom.recognises(document):
        return vroom.parse(document)
    key = _route_key(document)
    listed = document[key]
    if listed and all(isinstance(route, dict) for route in listed):
        solution = from_lists([route[_route_key(route)] for route in listed], ids)
        for number, route in enumerate(listed):
            note_members(solution, route, skip=(_route_key(route),), route=number)
    else:
        solution = from_lists(listed, ids)
    if document.get("format") == FORMAT:
        return Solution(solution.routes, "0", outward=True, unread=["value", "bound"])
    if key == "actions":
        if len(solution.routes) > 1:
            raise InputError(
                f"it holds the actions for {len(solution.routes)} instances: "
                "give one row, or all of them to certroute batch --answers"
            )
        solution = Solution(solution.routes, "0", bare=True, padded=True)
    if all(member in document for member in _OWN):
        solution.plain = False
        document = {name: document.get(name) for name in ("value", "bound", "lp_value")}
    note_members(solution, document, skip=(key,))
    return solution


def _route_key(document: Mapping[str, Any]) -> str:
    keys = [key for key in ROUTE_KEYS if key in document]
    keys = keys or [key for key in OTHER_KEYS if isinstance(document.get(key), list | tuple)]
    if len(keys) != 1 or not isinstance(document[keys[0]], list | tuple):
        raise InputError(
            'expected one list "routes" or "actions", or op-solver\'s "sol" with its "cycle"'
        )
    return keys[0]


def note_members(
    solution: Solution, part: Mapping[str, Any], skip: Container[str], route: int | None = None
) -> None:
    """Record each figure among an object's members, or its name if it cannot be compared."""
    for key, member in part.items():
        if key in skip or member is None:
            continue
        if key in _SUMMARIES and isinstance(member, dict):
            for name, inner in member.items():
                _note(solution, str(name), unwrapped(inner), route)
        elif key in _NUMBERS and isinstance(member, str | bool):
            solution.state(str(meaning_of(key)[0]), str(member), f'"{key}"', route)
        else:
            _note(solution, str(key), member, route)


def _note(solution: Solution, key: str, member: Any, route: int | None) -> None:
    label = f'"{key}"'
    while isinstance(member, list | tuple) and len(member) == 1:  # a batch of one
        member = member[0]
    if _is_figure(member):
        solution.note(label, _text(member), route)
    elif (
        isinstance(member, list | tuple)
        and route is None
        and len(member) == len(solution.routes)
        and all(map(_is_figure, member))
    ):
        for number, figure in enumerate(member):
            solution.note(label, _text(figure), number)
    elif _holds_figures(member):
        solution.unread.append(label)


def _text(figure: Any) -> str:
    if not isinstance(figure, Fraction):
        return str(figure)
    return str(float(figure)) if "/" in decimal(figure) else decimal(figure)


def _is_figure(value: Any) -> bool:
    if isinstance(value, str):  # JSON's numbers come as they are written
        return value in ("NaN", "Infinity", "-Infinity") or bool(re.match(r"[-+]?\.?\d", value))
    return isinstance(value, Number) and not isinstance(value, bool)


def _holds_figures(value: Any) -> bool:
    waiting = [value]
    for _ in range(10_000):  # a Python object may hold itself
        if not waiting:
            return False
        item = unwrapped(waiting.pop())
        if _is_figure(item):
            break
        if isinstance(item, dict | list | tuple):
            waiting += item.values() if isinstance(item, dict) else item
    return True
