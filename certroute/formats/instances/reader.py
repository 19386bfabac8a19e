"""Reading an instance file of any format, which is told from its content."""

import os
import warnings
from collections.abc import Mapping
from dataclasses import replace
from functools import partial
from pathlib import Path
from typing import Any, Unpack

from certroute.errors import InputError, InputWarning
from certroute.formats.files import npz
from certroute.formats.files.reading import decode, naming, read_bytes
from certroute.formats.files.writing import FilePath
from certroute.formats.instances import classic, datasets
from certroute.formats.instances.tables import grid, workbook
from certroute.formats.instances.tables import reader as table
from certroute.formats.instances.tables.columns import Columns
from certroute.formats.instances.tsplib import reader as tsplib
from certroute.formats.instances.tsplib import sections
from certroute.model.contents import Contents, Origin
from certroute.model.distances import rule_named
from certroute.model.ids import text_of
from certroute.model.instance import Instance
from certroute.model.options import PROBLEM, READING, InstanceOptions, flag, split

_TSPLIB_SUFFIXES = (".tsp", ".atsp", ".vrp", ".oplib")
_COLUMNS = tuple(option for option in READING if option.endswith("_column"))
_TABLE = (*_COLUMNS, "decimal", "distance")
_USES = {
    "distance": "a file with coordinates",
    "encoding": "a text file",
    "item": "an npz data set",
    "matrix": "a table of stops",
    "sheet": "an xlsx workbook",
    "weight": "a file with several kinds of distances",
}


def opened(instance: Instance | FilePath, reading: Mapping[str, Any]) -> Instance:
    """Take an instance as it is, or read a file and warn of what it holds in vain."""
    if isinstance(instance, str | os.PathLike):
        instance = read(instance, **reading)
        for message in instance.warnings:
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
        contents = _contents(path, reading)
    return Instance._of(contents, Origin(str(path), reading)).with_options(**problem)


def _contents(path: FilePath, reading: Mapping[str, str]) -> Contents:
    rule = rule_named(reading["distance"]) if "distance" in reading else None
    data = read_bytes(path)
    plain = Path(Path(path).name.removesuffix(".gz"))
    name = text_of(plain.stem, "the name")
    if npz.is_npz(data):
        _only(reading, "an npz data set", "distance", "item")
        return datasets.parse(data, name, rule, reading.get("item"))
    if workbook.is_workbook(data):
        _only(reading, "a workbook", *_TABLE, "sheet")
        cells, remarks = workbook.read_grid(data, reading.get("sheet"))
        contents = _table(cells, name, rule, reading)
    else:
        text, remarks = decode(data, reading.get("encoding"))
        del data
        reading = {option: value for option, value in reading.items() if option != "encoding"}
        contents = _parse(text, name, plain.suffix.lower(), rule, reading)
    return replace(contents, warnings=(*remarks, *contents.warnings))


def _parse(
    text: str, name: str, suffix: str, rule: str | None, reading: Mapping[str, str]
) -> Contents:
    if text[:1000].lstrip().startswith(("{", "<?xml", "<!DOCTYPE", "<html")):
        raise InputError("this is JSON, XML or HTML, and no instance format")
    by_suffix = suffix in _TSPLIB_SUFFIXES
    for what, fits, parse in (
        ("a team orienteering file", classic.looks_like_team, classic.parse_team),
        ("a TSPLIB file", partial(sections.looks_like_tsplib, by_suffix=by_suffix), tsplib.parse),
        ("a classic orienteering file", classic.looks_classic, classic.parse),
        ("an orienteering file with windows", classic.looks_like_windows, classic.parse_windows),
    ):
        if fits(text):
            _only(reading, what, "distance")
            return parse(text, name, rule)
    _only(reading, "a table in plain text", *_TABLE)
    columns = _columns(reading)
    return _table(grid.from_text(text, lambda row: bool(columns.pairs(row))), name, rule, reading)


def _columns(reading: Mapping[str, str]) -> Columns:
    return Columns({k.removesuffix("_column"): v for k, v in reading.items() if k in _COLUMNS})


def _table(cells: grid.Grid, name: str, rule: str | None, reading: Mapping[str, str]) -> Contents:
    return table.parse(cells, _columns(reading), name, rule, reading.get("decimal"))


def _only(reading: Mapping[str, str], what: str, *options: str) -> None:
    """Refuse any reading option but these."""
    for option in reading:
        if option not in options:
            use = _USES.get(option, "a table")
            raise InputError(f"{flag(option)} is for {use}, and this file is {what}")
