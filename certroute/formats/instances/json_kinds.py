"""What a JSON file is, by its members."""

import re
from typing import Literal

from certroute.checker.verdict import FORMAT
from certroute.errors import InputError
from certroute.formats.files.exact_json import Json, loads
from certroute.formats.instances import geojson, json_task
from certroute.formats.instances.json_matrix import MATRICES

Kind = Literal[
    "GeoJSON",
    "an input for VROOM",
    "a matrix in JSON",
    "an object with a matrix",
    "an instance in JSON",
]

_PREAMBLE = re.compile(r"(?:\s*+(?:#|//|```).*+\n)++")
_BEGINNING = re.compile(r"\s*+(\{|\[\s*+[\[{]|\[[^\[\]]*+\]\s*+\Z)")
_SOLUTIONS = {"routes", "route", "tour", "tours", "path", "sol", "actions", "unassigned"}
_CERTIFICATE = "this is a certificate, not an instance: verify it with certroute check"
NO_INSTANCE = "not an instance: give it to certroute certify, after the instance"


def document_in(text: str) -> Json | None:
    """The JSON, without comments above it or a code fence around it; None for other text."""
    begin = match.end() if (match := _PREAMBLE.match(text)) else 0
    if not _BEGINNING.match(text, begin):  # A table's title may begin with a bracket too.
        return None
    if FORMAT in text[begin : begin + 100]:  # It may be past the limits, or slow to parse.
        raise InputError(_CERTIFICATE)
    if begin:
        text = "\n" * text.count("\n", 0, begin) + text[begin:].rstrip().removesuffix("```")
    return loads(text)


def kind_of(document: Json) -> Kind:
    """The format, or an error that says what the file is instead."""
    value = document.value
    if isinstance(value, list):
        if value and all(isinstance(entry, dict) for entry in value):
            raise InputError("this JSON lists objects: save the stops as GeoJSON or CSV")
        if not value or not _lists_routes(value):
            return "a matrix in JSON"
        raise InputError(f"this JSON is no square matrix; if it is a solution, it is {NO_INSTANCE}")
    if value.get("format") == FORMAT:
        raise InputError(_CERTIFICATE)
    if value.get("format") == json_task.FORMAT:
        return "an instance in JSON"
    if value.get("type") in geojson.TYPES:
        return "GeoJSON"
    if "jobs" in value or "shipments" in value:
        return "an input for VROOM"
    if "waypoints" in value:
        raise InputError("this is a route from OSRM, with no matrix: ask its table service")
    if value.keys() & _SOLUTIONS:
        raise InputError(f"this is a solution, {NO_INSTANCE}")
    if value.keys() & MATRICES or isinstance(value.get("code"), str):
        return "an object with a matrix"
    raise InputError("this JSON is no GeoJSON, no matrix, no table of OSRM and no input for VROOM")


def _lists_routes(entries: list[object]) -> bool:
    """Whether no entry could be a row of a square matrix."""
    return not any(isinstance(row, list) and len(row) == len(entries) for row in entries)
