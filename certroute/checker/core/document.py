"""Reading a certificate's bytes, and strict access to the values inside."""

import gzip
import json
import re
import zlib
from os import PathLike
from typing import Any, NoReturn

MAX_BYTES = 1 << 29
MAX_VALUES = 1 << 26
MAX_COMPOUNDS = 1 << 23  # lists, objects and strings, which take far more memory than bytes
MAX_DIGITS = 200
TOO_LARGE = 10**MAX_DIGITS


class UnreadableError(ValueError):
    """The bytes are not a certificate that this checker can open."""


class RejectedError(Exception):
    """A rule failed. The message gives the step and its numbers."""


def need(condition: bool, reason: str) -> None:
    if not condition:
        raise RejectedError(reason)


def shown(value: object) -> str:
    """Describe untrusted data briefly."""
    if isinstance(value, int) and abs(value) >= TOO_LARGE:
        return f"a number of more than {MAX_DIGITS} digits"
    plain = value is None or type(value) in (bool, int, float, str)
    return ascii(value)[:40] if plain else f"a {type(value).__name__}"


def integer(value: Any, what: str, low: int | None = None, high: int | None = None) -> int:
    """Return ``value`` if it is an integer in ``low..high``; ``true`` and ``1.0`` are not."""
    if type(value) is not int or abs(value) >= TOO_LARGE:
        raise RejectedError(f"{what}: expected an integer, found {shown(value)}")
    if low is not None and value < low:
        raise RejectedError(f"{what}: {value} is below {low}")
    if high is not None and value > high:
        raise RejectedError(f"{what}: {value} is above {high}")
    return value


def items(value: Any, what: str, length: int | None = None) -> list[Any]:
    if type(value) is not list:
        raise RejectedError(f"{what}: expected a list, found {shown(value)}")
    if length is not None and len(value) != length:
        raise RejectedError(f"{what}: expected {length} entries, found {len(value)}")
    return value


def integers(value: Any, what: str, low: int | None = None, high: int | None = None) -> list[int]:
    plain = set(map(type, items(value, what))) == {int}
    for entry in (min(value), max(value)) if plain else value:
        integer(entry, what, low, high)
    return list(value)


def tagged(value: Any, what: str) -> tuple[str, list[Any]]:
    """Split ``[name, argument, ...]``."""
    need(bool(items(value, what)) and type(value[0]) is str, f"{what}: expected [name, ...]")
    return value[0], value[1:]


def fields(value: Any, what: str, *names: str) -> list[Any]:
    """Return the named members of an object that has those members and no other."""
    need(type(value) is dict, f"{what}: expected an object, found {shown(value)}")
    for name in (*names, *value):
        need(name in value, f"{what}: {shown(name)} is missing")
        need(name in names, f"{what}: {shown(name)} is not part of the format")
    return [value[name] for name in names]


def _unique(pairs: list[tuple[str, Any]]) -> dict[str, Any]:
    members = dict(pairs)
    if len(members) < len(pairs):
        raise ValueError("an object repeats a key")
    return members


def _not_an_integer(text: str) -> NoReturn:
    raise ValueError(f"{text[:40]} is not an integer, and the format has no other numbers")


def _unpacked(path: str | PathLike[str]) -> bytearray:
    data = bytearray()
    with open(path, "rb") as file:
        stream = gzip.GzipFile(fileobj=file) if file.peek(2)[:2] == b"\x1f\x8b" else file
        while len(data) <= MAX_BYTES and (chunk := stream.read(1 << 20)):
            data += chunk
    return data


def bounded_text(data: bytes | bytearray) -> str:
    """Decode a file's bytes, or raise ``ValueError`` if parsing them would take too much."""
    if len(data) > MAX_BYTES:
        raise ValueError(f"it holds more than {MAX_BYTES >> 20} MiB")
    if data.count(b",") > MAX_VALUES:
        raise ValueError(f"it holds more than {MAX_VALUES} values")
    if data.count(b"[") + data.count(b"{") + data.count(b'"') // 2 > MAX_COMPOUNDS:
        raise ValueError(f"it holds more than {MAX_COMPOUNDS} lists, objects and strings")
    text = data.decode(json.detect_encoding(data))
    if re.search(f"(?<![0-9])[0-9]{{{MAX_DIGITS + 1}}}", text):
        raise ValueError(f"a number has more than {MAX_DIGITS} digits")
    return text


def load(path: str | PathLike[str]) -> Any:
    """Parse a JSON file, gzipped or not, within the size limits."""
    try:
        text, hook = bounded_text(_unpacked(path)), _not_an_integer
        return json.loads(text, object_pairs_hook=_unique, parse_float=hook, parse_constant=hook)
    except json.JSONDecodeError as error:
        raise UnreadableError(f"{path}, line {error.lineno}: not JSON: {error.msg}") from None
    except RecursionError:
        raise UnreadableError(f"{path}: not a certificate: nested too deeply") from None
    except MemoryError:
        raise UnreadableError(f"{path}: there is not enough memory to read it") from None
    except OSError as error:
        raise UnreadableError(f"{path}: {error.strerror or error}") from None
    except (ValueError, EOFError, zlib.error) as error:
        raise UnreadableError(f"{path}: not a certificate: {error}") from None
