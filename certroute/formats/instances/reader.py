"""Reading an instance file of any format, which is told from its content.

The larger readers are imported at their first use, since most runs are little more than start-up.
"""

import os
import re
import warnings
from collections.abc import Mapping, Sequence
from contextlib import suppress
from dataclasses import replace
from functools import partial
from pathlib import Path
from typing import Any, Unpack

from certroute.errors import InputError, InputWarning
from certroute.formats.files import npz
from certroute.formats.files.exact_json import Json
from certroute.formats.files.reading import decode, naming, read_bytes
from certroute.formats.files.writing import FilePath
from certroute.formats.instances import (
    classic,
    geojson,
    gpx,
    json_kinds,
    json_matrix,
    json_task,
)
from certroute.formats.instances.records import Cells
from certroute.formats.instances.tables import grid, workbook
from certroute.formats.instances.tables.columns import Columns
from certroute.formats.instances.tsplib import reader as tsplib
from certroute.formats.instances.tsplib import sections
from certroute.model.contents import Contents, Origin
from certroute.model.distances import rule_named
from certroute.model.ids import Id, text_of
from certroute.model.instance import Instance
from certroute.model.options import PROBLEM, READING, InstanceOptions, flag, split

_TSPLIB_SUFFIXES = (".tsp", ".atsp", ".vrp", ".oplib")
_COLUMNS = tuple(option for option in READING if option.endswith("_column"))
_COORDINATES = ("x_column", "y_column", "lat_column", "lon_column")
_TABLE = (*_COLUMNS, "decimal", "distance", "matrix", "weight")
_POINTS = tuple(option for option in _TABLE if option not in (*_COORDINATES, "weight"))
_OF_DISTANCES = ("distance", "item", "weight")  # Beside --matrix, these are about that file,
_OF_BOTH = ("decimal", "encoding")  # and these about each file that has a use for them.
_USES = {
    "distance": "a file with coordinates",
    "encoding": "a text file",
    "item": "an npz data set",
    "matrix": "a table of stops",
    "sheet": "an xlsx workbook",
    "weight": "a file with several kinds of distances",
}
_SOLUTION = re.compile(
    r"^[ \t]*(Route[ \t]*#\d+[ \t]*:|Route for vehicle \d|NODE_SEQUENCE_SECTION|TOUR_SECTION)",
    re.I | re.M,
)


def opened(
    instance: Instance | FilePath, reading: Mapping[str, Any], question: Mapping[str, Any]
) -> Instance:
    """Take an instance as it is, or read a file and give the warnings that bear on a question."""
    if isinstance(instance, str | os.PathLike):
        asked = instance = read(instance, **reading)
        with suppress(InputError):  # The caller applies the question, and meets its faults.
            asked = instance.with_options(**question)
        for message in asked.warnings:
            warnings.warn(message, InputWarning, stacklevel=3)
    elif not isinstance(instance, Instance):
        raise TypeError(f"expected an Instance or a path, not {type(instance).__name__}")
    elif reading:
        raise InputError(f"{', '.join(reading)}: applies to a file, not to an Instance")
    return instance


def read(path: FilePath, **options: Unpack[InstanceOptions]) -> Instance:
    """Read a file and apply the options. The warnings are left in ``Instance.warnings``."""
    given, problem = split(options, READING, PROBLEM)
    reading = {name: str(value) for name, value in given.items()}
    with naming(path):
        contents = _File(path, reading).contents()
    return Instance._of(contents, Origin(str(path), reading)).with_options(**problem)


class _File:
    """A file and its reading options, of which it may leave the ``shared`` ones unused."""

    def __init__(
        self, path: FilePath, options: Mapping[str, str], shared: tuple[str, ...] = ()
    ) -> None:
        self.path, self.options, self.shared = path, dict(options), shared
        self.matrix_options: dict[str, str] = {}
        if "matrix" in options:
            self.shared = _OF_BOTH
            self.matrix_options = {k: options[k] for k in options if k in _OF_DISTANCES + _OF_BOTH}
            self.options = {k: options[k] for k in options if k not in _OF_DISTANCES}
        plain = Path(Path(path).name.removesuffix(".gz"))
        self.name, self.suffix = text_of(plain.stem, "the name"), plain.suffix.lower()
        self.rule = rule_named(options["distance"]) if "distance" in self.options else None
        named = {k.removesuffix("_column"): v for k, v in options.items() if k in _COLUMNS}
        self.columns = Columns(named)

    def contents(self) -> Contents:
        data = read_bytes(self.path)
        if npz.is_npz(data):
            from certroute.formats.instances import datasets

            self._takes("an npz data set", "distance", "item")
            return datasets.parse(data, self.name, self.rule, self.options.get("item"))
        if workbook.is_workbook(data):
            # The encoding is also that of a solution which is certified against the workbook.
            self._takes("a workbook", *_TABLE, "sheet", "encoding")
            cells, remarks = workbook.read_grid(data, self.options.get("sheet"))
            return self._table(Cells(cells, self.columns, remarks))
        text, remarks = decode(data, self.options.pop("encoding", None) or gpx.encoding(data))
        del data
        return _warned(remarks, self._text(text))

    def _text(self, text: str) -> Contents:
        if gpx.is_xml(text):
            self._takes("XML", *_POINTS)
            return self._table(gpx.table(text, self.columns))
        if (document := json_kinds.document_in(text)) is not None:
            return self._json(document)
        try:
            return self._plain_text(text)
        except InputError:
            if _SOLUTION.search(text[:100_000]) and not re.search("EDGE_WEIGHT", text, re.I):
                raise InputError(f"this is a solution, {json_kinds.NO_INSTANCE}") from None
            raise

    def _plain_text(self, text: str) -> Contents:
        is_tsplib = partial(sections.looks_like_tsplib, by_suffix=self.suffix in _TSPLIB_SUFFIXES)
        for what, fits, parse in (
            ("a team orienteering file", classic.looks_like_team, classic.parse_team),
            ("a TSPLIB file", is_tsplib, tsplib.parse),
            ("a classic orienteering file", classic.looks_classic, classic.parse),
            ("a benchmark with time windows", classic.looks_like_windows, classic.parse_windows),
        ):
            if fits(text):
                self._takes(what, "distance")
                return parse(text, self.name, self.rule)
        self._takes("a table in plain text", *_TABLE)
        cells = grid.from_text(text, lambda row: bool(self.columns.pairs(row)))
        return self._table(Cells(cells, self.columns))

    def _json(self, document: Json) -> Contents:
        match kind := json_kinds.kind_of(document):
            case "GeoJSON":
                self._takes(kind, *_POINTS)
                return self._table(geojson.table(document, self.columns, self.rule))
            case "an input for VROOM":
                from certroute.formats.instances import vroom

                self._takes(kind, "distance")
                return vroom.parse(document, self.name, self.rule)
            case "an instance in JSON":
                self._takes(kind)
                return json_task.parse(document)
            case "a matrix in JSON":
                self._takes(kind)
                return json_matrix.parse_rows(document, self.name)
            case "an object with a matrix":
                self._takes(kind, "weight")
                return json_matrix.parse_object(document, self.name, self.options.get("weight"))

    def _table(self, table: Cells) -> Contents:
        from certroute.formats.instances import joining
        from certroute.formats.instances.tables import reader as tables

        decimal, weight, matrix = map(self.options.get, ("decimal", "weight", "matrix"))
        if matrix is None:
            contents = tables.parse(
                table.grid, table.columns, self.name, self.rule, decimal, weight
            )
            return _warned(table.warnings, contents)
        with naming(f"--matrix {matrix}"):
            source = _File(matrix, self.matrix_options, _OF_BOTH).contents()
        label = Path(matrix).name

        def distances_for(ids: tuple[Id, ...]) -> Contents:
            return joining.for_stops(source, label, ids)

        contents = tables.parse_listed(table.grid, table.columns, self.name, decimal, distances_for)
        joining.refuse_other_order(contents, source, label)
        return _warned(table.warnings, contents)

    def _takes(self, what: str, *options: str) -> None:
        """Refuse any reading option but these."""
        for option in self.options:
            if option not in (*options, *self.shared):
                use = _USES.get(option, "a table")
                raise InputError(f"{flag(option)} is for {use}, and this file is {what}")


def _warned(remarks: Sequence[str], contents: Contents) -> Contents:
    return replace(contents, warnings=(*remarks, *contents.warnings))
