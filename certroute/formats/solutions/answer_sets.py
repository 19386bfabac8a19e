"""One file with the answers to many instances, in their order: arrays, JSON, or one a line."""

import json
import re
from collections.abc import Sequence
from typing import Any

from certroute.errors import InputError
from certroute.formats.files import exact_json, reading
from certroute.formats.solutions import arrays
from certroute.formats.solutions.values import OTHER_KEYS, ROUTE_KEYS, unwrapped

_NUMBERS = re.compile(r"[\[(]?[\d\s,;.e+]+[\])]?,?")


def split(data: bytes, actions: Sequence[bool], encoding: str | None = None) -> list[bytes]:
    """Each answer, as a solution file of its own would hold it.

    ``actions`` has a flag for each instance: whether a mere list is a learned policy's actions.
    """
    count = len(actions)
    if arrays.recognises(data):
        loaded = arrays.load(data)
        named = isinstance(loaded, dict)
        entries = _entries(
            {k: v.tolist() for k, v in loaded.items()} if named else unwrapped(loaded), count
        )
    else:
        is_utf8 = data.decode(errors="ignore").encode() == data
        entries = _in_text(reading.decode(data, None if is_utf8 else encoding)[0], count)
    if len(entries) != count:
        raise InputError(
            f"it holds {len(entries):,} answer{'s' * (len(entries) != 1)} for {count:,} "
            "instances: give one for each, in their order"
        )
    return [_written(entry, flag) for entry, flag in zip(entries, actions, strict=True)]


def _in_text(text: str, count: int) -> list[Any]:
    if text.lstrip()[0] in "[{":
        try:
            documents = exact_json.documents_in(text)
            return documents if len(documents) > 1 else _entries(documents[0], count)
        except exact_json.NotJsonError:
            lines = [line for _, line in reading.filled_lines(text)]
            if not all(line[0] == "[" and line.rstrip(",")[-1] == "]" for line in lines):
                raise
    return [line for _, line in reading.filled_lines(text)]


def _entries(document: Any, count: int) -> list[Any]:
    """A list of answers as it is; a mapping of columns, such as actions and rewards, by rows."""
    if isinstance(document, list):
        flat = not any(isinstance(entry, list | dict) for entry in document)
        return [document] if flat else document
    keys = (*ROUTE_KEYS, *OTHER_KEYS, "answers", "solutions")
    members = document if isinstance(document, dict) else {}
    key = next((key for key in keys if isinstance(members.get(key), list)), None)
    if key is None:
        raise InputError('expected a list of answers, or one under a name such as "actions"')
    rows = _entries(members[key], count)
    if len(rows) != count or all(isinstance(row, dict) for row in rows):
        return rows
    if rows[0] is members[key]:  # the answer to a set of one
        return [members]
    others = {name: member for name, member in members.items() if name != key}
    columns = {k: v for k, v in others.items() if isinstance(v, list) and len(v) == count}
    # A figure of the whole file says nothing of one answer, and is named as not compared.
    rest = {
        f"{k} of the whole file": v
        for k, v in others.items()
        if k not in columns and not isinstance(v, list)
    }
    key = "routes" if key in ("answers", "solutions") else key
    return [
        {key: row, **rest} | {name: v[k] for name, v in columns.items()}
        for k, row in enumerate(rows)
    ]


def _written(entry: Any, is_actions: bool) -> bytes:
    if is_actions and isinstance(entry, str) and _NUMBERS.fullmatch(entry):
        entry = re.findall(r"[\d.e+]+", entry)
    if isinstance(entry, str):
        return entry.encode()
    if is_actions and isinstance(entry, list) and not any(isinstance(v, list) for v in entry):
        entry = {"actions": entry}
    elif is_actions and isinstance(entry, dict):
        entry = {"actions" if _is_flat_route(k, v) else k: v for k, v in entry.items()}
    return json.dumps(entry).encode()


def _is_flat_route(key: str, member: Any) -> bool:
    flat = isinstance(member, list) and not any(isinstance(v, list | dict) for v in member)
    return flat and key in (*ROUTE_KEYS, "tours", "paths", "solution", "sequence")
