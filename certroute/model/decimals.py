"""Users' numbers, read exactly and within limits that keep certificates small."""

import re
from collections.abc import Iterable, Sequence
from fractions import Fraction
from math import gcd, lcm
from typing import Any

from certroute.errors import InputError

DIGITS = 40
"""A number has at most this many digits before the point, and as many after it."""

_LIMIT = 10**DIGITS
_LONGEST = 200
_DECIMAL = re.compile(r"([+-]?)(?=\.?\d)(\d*)(?:\.(\d*))?(?:[eE]([+-]?\d+))?", re.ASCII)
_PLAIN_DECIMALS = re.compile(r"\d++(?:\.\d++)?+(?: \d++(?:\.\d++)?+)*+", re.ASCII)
_FRACTION = re.compile(r"([+-]?\d+)/(0*[1-9]\d*)", re.ASCII)

Scaled = tuple[list[int], int]
"""Numerators over one denominator."""


class BadEntryError(InputError):
    """A bad number in a sequence. The caller knows what the place ``index`` means."""

    def __init__(self, cause: str, index: int = 0) -> None:
        super().__init__(cause)
        self.index = index


def quoted(value: object) -> str:
    """Show a user's value in a message: short, and with no control characters."""
    if isinstance(value, int | Fraction) and abs(value.numerator) + value.denominator > _LIMIT**2:
        return "the number"
    text = str(value)
    return repr(text if len(text) <= 40 else text[:37] + "...")


def is_number(text: str) -> bool:
    """Whether ``text`` is written as a decimal number, of whatever size."""
    return _DECIMAL.fullmatch(text) is not None


def _parse(text: str) -> tuple[int, int]:
    text = text.strip().replace("\N{MINUS SIGN}", "-")
    match = _DECIMAL.fullmatch(text) or _FRACTION.fullmatch(text)
    if match is None:
        hint = " (write decimals with a point)" if re.fullmatch(r"-?\d+,\d+", text) else ""
        raise InputError(f"is not a number{hint}")
    if len(text) > _LONGEST:
        raise InputError(f"has too many digits (the limit is {DIGITS} each side of the point)")
    if match.re is _FRACTION:
        return int(match[1]), int(match[2])
    sign, whole, part, exponent = match.groups("")
    top, shift = int(sign + whole + part), int(exponent or 0) - len(part)
    # Past this clamp the number is out of range either way, and the power stays cheap.
    power = 10 ** min(abs(shift), 2 * _LONGEST)
    return (top * power, 1) if shift >= 0 else (top, power)


def _ratio(value: Any, signed: bool) -> tuple[int, int]:
    """A numerator and a denominator, not always in lowest terms."""
    try:
        if isinstance(value, int | Fraction) and not isinstance(value, bool):
            top, bottom = int(value.numerator), int(value.denominator)
        else:
            top, bottom = _parse(str(value))
        if abs(top) >= _LIMIT * bottom:
            raise InputError(f"is too large (the limit is {DIGITS} digits)")
        if bottom > _LIMIT and bottom // gcd(top, bottom) > _LIMIT:
            raise InputError(f"has more than {DIGITS} decimal places")
        if top < 0 and not signed:
            raise InputError("is negative")
    except InputError as error:
        raise InputError(f"{quoted(value)} {error}") from None
    return top, bottom


def exact(value: Any, what: str, *, signed: bool = False) -> Fraction:
    """Read text, an integer, a Decimal, a Fraction, or a float as the decimal that it prints."""
    try:
        return Fraction(*_ratio(value, signed))
    except InputError as error:
        raise InputError(f"{what} {error}") from None


def scaled(values: Sequence[Any], *, signed: bool = False) -> Scaled:
    """Read many numbers, over their least common denominator; raise ``BadEntryError``."""
    kinds = set(map(type, values))
    if kinds == {int} and min(values) >= 0 and max(values) < _LIMIT:
        return list(values), 1
    if kinds and all(issubclass(kind, str | float) for kind in kinds):
        plain = _plain_decimals(list(map(str, values)))
        if plain is not None:
            return plain
    ratios: list[tuple[int, int]] = []
    unit = 1
    try:
        for value in values:
            top, bottom = _ratio(value, signed)
            if unit * top % bottom:
                unit = common_unit([unit, bottom // gcd(top, bottom)])
            ratios.append((top, bottom))
    except InputError as error:
        raise BadEntryError(str(error), len(ratios)) from None
    return [top * unit // bottom for top, bottom in ratios], unit


def _plain_decimals(texts: list[str]) -> Scaled | None:
    """The quick way for the rows of a large matrix: short, unsigned and with no exponent."""
    joined = " ".join(texts)
    if max(map(len, texts)) > DIGITS or joined.count(" ") >= len(texts):
        return None
    if not _PLAIN_DECIMALS.fullmatch(joined):
        return None
    if "." not in joined:
        return list(map(int, texts)), 1
    parts = [text.partition(".") for text in texts]
    places = max(len(part) for _, _, part in parts)
    tops = [int(whole + part.ljust(places, "0")) for whole, _, part in parts]
    common = gcd(10**places, *tops)
    return [top // common for top in tops], 10**places // common


def common_unit(denominators: Iterable[int]) -> int:
    """The least common multiple, refused as soon as it passes the limit."""
    unit = 1
    for denominator in denominators:
        unit = lcm(unit, denominator)
        if unit > _LIMIT:
            raise InputError(f"the fractions need a denominator of more than {DIGITS} digits")
    return unit


def merged(rows: Sequence[Scaled]) -> tuple[list[list[Any]], int]:
    """Bring several rows to one denominator."""
    unit = common_unit(own for _, own in rows)
    return [row if own == unit else [x * (unit // own) for x in row] for row, own in rows], unit
