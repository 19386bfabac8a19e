"""JSON whose numbers never pass through floats, and whose faults are named with their line."""

import json
import re
import sys
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from fractions import Fraction
from typing import Any, NamedTuple

from certroute.errors import InputError
from certroute.formats.files.reading import LineError
from certroute.model.decimals import DIGITS, exact, quoted

MAX_DEPTH = 100
MAX_CONTAINERS = 1_000_000
MAX_STRINGS = 5_000_000
MAX_VALUES = 60_000_000

_STRING = r'"(?:[^"\\]++|\\.)*+"'
_FILLED = re.compile(r"\S")
_TOKEN = re.compile(rf"({_STRING})(\s*+:)?|[\[\]{{}}]")
_LONG_INTEGER = re.compile(rf"{_STRING}|(?<![\d.])(\d{{600}})")

Path = tuple[int | str, ...]


class Json(NamedTuple):
    """A value and its place in a text. A number with a point or an exponent is held as its text."""

    value: Any
    path: Path
    text: str

    def get(self, key: str) -> "Json":
        """An object's member; its value is None if it is absent."""
        return Json(self.members().get(key), (*self.path, key), self.text)

    def members(self) -> dict[str, Any]:
        """The plain members of an object; none if it is absent."""
        if not isinstance(self.value, dict | None):
            raise self.unlike("an object")
        return self.value or {}

    def entries(self) -> "list[Json]":
        """The entries of a list; none if it is absent."""
        if not isinstance(self.value, list | None):
            raise self.unlike("a list")
        if len(self.value or ()) > MAX_CONTAINERS:
            raise self.error(f"the list has more than {MAX_CONTAINERS:,} entries")
        return [Json(x, (*self.path, k), self.text) for k, x in enumerate(self.value or ())]

    def number(self, *, signed: bool = False) -> Fraction:
        """The exact value of a number."""
        if type(self.value) not in (int, str):
            raise self.unlike("a number")
        with self.blamed():
            return exact(self.value, "the value", signed=signed)

    def whole(self) -> int:
        """A whole number, 0 or more."""
        if (number := self.number()).denominator != 1:
            raise self.unlike("a whole number")
        return int(number)

    def unlike(self, expected: str) -> LineError:
        """The error for a value of another kind."""
        kinds = {dict: "an object", list: "a list", type(None): "nothing", bool: "true or false"}
        return self.error(
            f"expected {expected}, found {kinds.get(type(self.value)) or quoted(self.value)}"
        )

    def error(self, cause: object) -> LineError:
        """An error that names the line, and the way to this value."""
        begin = 0  # Of the nearest thing around the value that is a key or has brackets.
        for path, place in _walk(self.text):
            if path == self.path[: len(path)]:
                begin = place
                if path == self.path:
                    break
        steps = (f"[{s}]" if isinstance(s, int) else f".{quoted(s)[1:-1]}" for s in self.path)
        way = "".join(steps).removeprefix(".")
        return LineError(_line(self.text, begin), f"{way}: {cause}" if way else cause)

    @contextmanager
    def blamed(self) -> Iterator[None]:
        """Give this place to the errors raised inside that have none."""
        try:
            yield
        except LineError:
            raise
        except InputError as error:
            raise self.error(error) from None


class NotJsonError(LineError):
    """The text breaks the syntax of JSON."""


class _RepeatedKeyError(Exception):
    pass


def _unique(pairs: list[tuple[str, Any]]) -> dict[str, Any]:
    if len(members := dict(pairs)) < len(pairs):
        raise _RepeatedKeyError
    return members


def loads(text: str) -> Json:
    """The one value of a text. ``NaN`` and ``Infinity``, which Python writes, are held as text."""
    with _faults_named(text):
        return Json(_decoder(int).decode(text), (), text)


def documents_in(text: str) -> list[Any]:
    """Each of a text's values in turn, with all numbers held as text."""
    decoder, documents, place = _decoder(str), [], 0
    with _faults_named(text):
        while found := _FILLED.search(text, place):
            document, place = decoder.raw_decode(text, found.start())
            documents.append(document)
    return documents


def _decoder(whole: Callable[[str], Any]) -> json.JSONDecoder:
    return json.JSONDecoder(
        parse_int=whole, parse_float=sys.intern, parse_constant=str, object_pairs_hook=_unique
    )


@contextmanager
def _faults_named(text: str) -> Iterator[None]:
    """Refuse a text past the limits, and word the errors of decoding it."""
    for count, limit, what in (
        (text.count("[") + text.count("{"), MAX_CONTAINERS, "lists and objects"),
        (text.count('"') // 2, MAX_STRINGS, "strings"),
        (text.count(","), MAX_VALUES, "values"),
    ):
        if count > limit:
            raise InputError(f"the file is too large: the limit is {limit:,} JSON {what}")
    try:
        yield
    except json.JSONDecodeError as error:
        cut = not text[error.pos :].strip() or error.msg.startswith("Unterminated")
        cause = "the file is truncated" if cut else error.msg.removesuffix(" at")
        if text[: error.pos].rstrip().endswith(",") and text[error.pos :][:1] in ("]", "}"):
            cause = "delete the comma before the bracket"
        raise NotJsonError(error.lineno, f"not JSON at column {error.colno}: {cause}") from None
    except (RecursionError, _RepeatedKeyError):
        for _ in _walk(text):  # It raises the error, with its line.
            pass
        raise InputError("the JSON is nested too deeply") from None
    except ValueError:  # Python converts no integer of thousands of digits.
        begin = next((m.start() for m in _LONG_INTEGER.finditer(text) if m[1]), 0)
        cause = f"a number has too many digits (the limit is {DIGITS})"
        raise LineError(_line(text, begin), cause) from None


def _line(text: str, place: int) -> int:
    return text.count("\n", 0, place) + 1


def _walk(text: str) -> Iterator[tuple[Path, int]]:
    """Each key, list and object, with where it begins. The parser itself keeps no places."""
    path: list[Any] = []
    keys: list[set[str]] = []
    end = 0
    for token in _TOKEN.finditer(text):
        if path and isinstance(path[-1], int):
            path[-1] += text.count(",", end, token.start())
        begin, end = token.span()
        if token[2]:
            path[-1] = key = json.loads(token[1])
            if key in keys[-1]:
                raise LineError(_line(text, begin), f"an object repeats a key: {quoted(key)}")
            keys[-1].add(key)
            yield tuple(path), begin
        elif token[0] in "[{":
            if len(path) == MAX_DEPTH:
                raise LineError(_line(text, begin), f"the JSON is nested over {MAX_DEPTH} deep")
            yield tuple(path), begin
            path.append(0 if token[0] == "[" else "")
            keys.append(set())
        elif not token[1]:
            del path[-1], keys[-1]
