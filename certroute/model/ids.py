"""The ids of nodes, and other names that users give."""

import operator
import unicodedata
from collections.abc import Sequence
from typing import Any

from certroute.errors import InputError
from certroute.model.decimals import DIGITS, quoted

Id = int | str
MAX_TEXT = 1_000


def text_of(value: object, what: str) -> str:
    """A name that every output can hold."""
    text = str(value)
    if len(text) > MAX_TEXT:
        raise InputError(f"{what} {quoted(text)} is longer than {MAX_TEXT:,} characters")
    return text.encode(errors="replace").decode()


def loosely(node: Id) -> str:
    """A form in which spellings of an id that differ in case or in Unicode form are equal."""
    return unicodedata.normalize("NFC", str(node).strip()).casefold()


def id_of(value: Any) -> Id:
    """An integer of any type as an ``int``, and anything else as its text."""
    try:
        number = operator.index(value)
    except TypeError:
        return text_of(value, "the id")
    if abs(number) >= 10**DIGITS:
        raise InputError(f"an id has more than {DIGITS} digits")
    return number


def distinct(ids: Sequence[Id]) -> tuple[Id, ...]:
    """Refuse two ids that are written alike."""
    seen = set()
    for text in map(str, ids):
        if text in seen:
            raise InputError(f"two nodes have the id {quoted(text)}")
        seen.add(text)
    return tuple(ids)


def node_named(ids: Sequence[Id], value: Any, what: str) -> int:
    """The place of the node that the option ``what`` names."""
    texts, wanted = [str(node) for node in ids], str(id_of(value))
    if wanted in texts:
        return texts.index(wanted)
    alike = [v for v, text in enumerate(texts) if loosely(text) == loosely(wanted)]
    if len(alike) == 1:
        return alike[0]
    from difflib import get_close_matches

    named = [node for node in ids if isinstance(node, str) and len(node) <= 100]
    near = get_close_matches(wanted[:100], named, 1)
    span = f"the ids run from {quoted(ids[0])} to {quoted(ids[-1])}"
    hint = f"did you mean {quoted(near[0])}?" if near else span
    raise InputError(f"--{what}: there is no node {quoted(wanted)}; {hint}")
