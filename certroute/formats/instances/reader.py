"""Reading an instance file of any format, which is told from its content."""

import os
import warnings
from collections.abc import Mapping
from dataclasses import replace
from pathlib import Path
from typing import Any, Unpack

from certroute.errors import InputError, InputWarning
from certroute.formats.files.reading import decode, naming, read_bytes
from certroute.formats.files.writing import FilePath
from certroute.formats.instances import classic
from certroute.formats.instances.tables import grid, workbook
from certroute.formats.instances.tables import reader as table
from certroute.formats.instances.tables.columns import Columns
from certroute.formats.instances.tsplib import reader as tsplib
from certroute.formats.instances.tsplib import sections
from certroute.model.contents import Contents, Origin
from certroute.model.distances import rule_named
from certroute.model.ids import text_of
from certroute.model.instance import Instance
from certroute.model.options import PROBLEM, READING, InstanceOptions, split

_TSPLIB_SUFFIXES = (".tsp", ".atsp", ".vrp", ".oplib")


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
    named = {k.removesuffix("_column"): v for k, v in reading.items() if k.endswith("_column")}
    columns, decimal = Columns(named), reading.get("decimal")
    rule = rule_named(reading["distance"]) if "distance" in reading else None
    data = read_bytes(path)
    plain = Path(Path(path).name.removesuffix(".gz"))
    name = text_of(plain.stem, "the name")
    if workbook.is_workbook(data):
        cells, remarks = workbook.read_grid(data, reading.get("sheet"))
        contents = table.parse(cells, columns, name, rule, decimal)
    else:
        _refuse({"sheet": reading.get("sheet")}, "an xlsx workbook")
        content, remarks = decode(data, reading.get("encoding"))
        del data
        contents = _parse(content, name, plain.suffix.lower(), columns, rule, decimal)
    return replace(contents, warnings=(*remarks, *contents.warnings))


def _parse(
    content: str, name: str, suffix: str, columns: Columns, rule: str | None, decimal: str | None
) -> Contents:
    if content[:1000].lstrip().startswith(("{", "<?xml", "<!DOCTYPE", "<html")):
        raise InputError("this is JSON, XML or HTML, and no instance format")
    is_classic = classic.looks_classic(content)
    is_tsplib = sections.looks_like_tsplib(content, by_suffix=suffix in _TSPLIB_SUFFIXES)
    if is_classic or is_tsplib:
        flags = {f"{role}-column": heading for role, heading in columns.named.items()}
        _refuse({**flags, "decimal": decimal}, "a table")
        return (tsplib.parse if is_tsplib else classic.parse)(content, name, rule)
    cells = grid.from_text(content, lambda row: bool(columns.pairs(row)))
    return table.parse(cells, columns, name, rule, decimal)


def _refuse(options: Mapping[str, str | None], kind: str) -> None:
    for flag, value in options.items():
        if value is not None:
            raise InputError(f"--{flag} is for {kind}, and this file is not one")
