"""Solutions in JSON: op-solver's, lists of ids, and what ``certroute`` itself writes."""

import json
import re
from collections.abc import Container, Iterable
from typing import Any

from certroute.checker.verdict import FORMAT
from certroute.errors import InputError
from certroute.formats.files.reading import LineError
from certroute.formats.solutions.solution import Mention, Solution, check_size
from certroute.model.decimals import quoted

_SPACE = re.compile(r"\s*")
_OP_SOLVER = {
    "sol": {"val": "score", "cap": "length", "sol_ns": "nodes"},
    "prob": {"n": "dimension", "d0": "budget"},
}
_ROUTE_KEYS = ("routes", "route", "tour", "path")


class NotJsonError(LineError):
    """The text breaks the syntax of JSON."""


def parse(content: str) -> Solution:
    documents = _documents(content)
    last = documents[-1]
    if isinstance(last, dict) and isinstance(last.get("sol"), dict):
        solution = _op_solver(last)
        if len(documents) > 1:  # op-solver appends a record for each phase and each run
            solution.remarks.append(f"the last of the file's {len(documents)} records is judged")
        return solution
    if len(documents) > 1:
        if not all(isinstance(document, list) for document in documents):
            raise InputError(f"it holds {len(documents)} JSON values: give one solution")
        return from_lists(documents)
    return _object(last) if isinstance(last, dict) else from_lists(last)


def _unique(pairs: list[tuple[str, Any]]) -> dict[str, Any]:
    if len(members := dict(pairs)) < len(pairs):
        raise InputError("a JSON object repeats a key")
    return members


def _documents(content: str) -> list[Any]:
    """Each JSON value in turn, with numbers left as they are written."""
    decoder = json.JSONDecoder(
        parse_int=str, parse_float=str, parse_constant=str, object_pairs_hook=_unique
    )
    documents, place = [], 0
    try:
        while (space := _SPACE.match(content, place)) and space.end() < len(content):
            document, place = decoder.raw_decode(content, space.end())
            documents.append(document)
    except json.JSONDecodeError as error:
        raise NotJsonError(error.lineno, f"not JSON: {error.msg}") from None
    except RecursionError:
        raise InputError("the JSON is nested too deeply") from None
    return documents


def _op_solver(record: dict[str, Any]) -> Solution:
    if not isinstance(record["sol"].get("cycle"), list):
        raise InputError('"sol" has no list "cycle"')
    solution = from_lists(record["sol"]["cycle"])
    solution.numbering, solution.cyclic = "1", True
    for part, figures in _OP_SOLVER.items():
        _state(solution, record.get(part), figures)
    return solution


def _object(document: dict[str, Any]) -> Solution:
    keys = [key for key in _ROUTE_KEYS if key in document]
    if len(keys) != 1 or not isinstance(document[keys[0]], list):
        raise InputError('expected one list "routes", or op-solver\'s "sol" with its "cycle"')
    solution = from_lists(document[keys[0]])
    if document.get("format") == FORMAT:
        solution.numbering = "0"
    else:
        figures = {"value": "value", "score": "score", "reward": "score", "length": "length"}
        _state(solution, document, figures)
    return solution


def _state(solution: Solution, part: Any, figures: dict[str, str]) -> None:
    for key, figure in figures.items():
        if isinstance(part, dict) and part.get(key) is not None:
            solution.state(figure, str(part[key]), f'"{key}"')


def from_lists(lists: Iterable[Any], ids: Container[str] = ()) -> Solution:
    """A solution from one sequence of ids, or from a sequence of such sequences."""
    entries = list(lists)
    nested = entries and all(_is_route(entry, ids) for entry in entries)
    routes = [list(entry) for entry in entries] if nested else [entries]
    check_size(sum(map(len, routes)))
    return Solution([[_mention(node) for node in route] for route in routes])


def _is_route(value: Any, ids: Container[str]) -> bool:
    if isinstance(value, tuple) and str(value) in ids:  # the node of a graph
        return False
    return isinstance(value, Iterable) and not isinstance(value, str | bytes | dict | set)


def _mention(node: Any) -> Mention:
    if node is None or isinstance(node, bool | list | dict | set):
        what = f"a {type(node).__name__}" if isinstance(node, Iterable) else quoted(node)
        raise InputError(f"{what} is no node: give a list of ids, or a list of such lists")
    return Mention(str(node))
