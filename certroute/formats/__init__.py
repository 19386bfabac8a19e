"""Readers of instances and solutions, one file a format."""

from collections.abc import Mapping
from dataclasses import replace
from os import PathLike
from pathlib import Path
from typing import Unpack

from certroute.convert import text_of
from certroute.distances import rule_named
from certroute.errors import InputError
from certroute.formats import classic, grid, sections, table, text, tsplib, workbook
from certroute.formats.columns import Columns
from certroute.instance import Instance, Options

__all__ = ["read"]

_TSPLIB_SUFFIXES = (".tsp", ".atsp", ".vrp", ".oplib")


def read(
    path: str | PathLike[str],
    *,
    distance: str | None = None,
    id_column: str | None = None,
    x_column: str | None = None,
    y_column: str | None = None,
    lat_column: str | None = None,
    lon_column: str | None = None,
    reward_column: str | None = None,
    encoding: str | None = None,
    decimal: str | None = None,
    sheet: str | None = None,
    **options: Unpack[Options],
) -> Instance:
    """Read an instance from a file, in the format that its content shows.

    The formats are TSPLIB, OPLib and VRPLIB, the classic orienteering format, and CSV, TSV and
    xlsx tables of stops or of distances; docs/formats.md describes them. Numbers are read
    exactly. What is ambiguous is refused, with the option that settles it.

    Parameters
    ----------
    path : path
        The file, which may be gzipped.
    distance : str, optional
        ``euclidean``, ``manhattan``, ``haversine`` or a TSPLIB rule, in place of the file's own.
    id_column, x_column, y_column, lat_column, lon_column, reward_column : str, optional
        The headings of a table's columns, where they are not the usual ones.
    encoding : str, optional
        The encoding of a text file that has no byte-order mark, such as ``cp1250``.
    decimal : {".", ","}, optional
        A table's decimal mark.
    sheet : str, optional
        The name of a workbook's sheet, or its place from 1.
    **options
        As for :meth:`Instance.with_options`; they override what the file says.

    Returns
    -------
    Instance
        Its ``warnings`` tell what the file holds that is not modelled.

    Raises
    ------
    InputError
        With the file, the line and the cause.
    """
    roles = {"id": id_column, "x": x_column, "y": y_column, "reward": reward_column}
    roles |= {"lat": lat_column, "lon": lon_column}
    columns = Columns({role: str(name) for role, name in roles.items() if name is not None})
    with text.naming(path):
        rule = None if distance is None else rule_named(distance)
        data = text.read_bytes(path)
        plain = Path(Path(path).name.removesuffix(".gz"))
        name = text_of(plain.stem, "the name")
        if workbook.is_workbook(data):
            cells, warnings = workbook.read_grid(data, None if sheet is None else str(sheet))
            instance = table.parse(cells, columns, name, rule, decimal)
        else:
            _refuse({"sheet": sheet}, "an xlsx workbook")
            content, warnings = text.decode(data, encoding)
            del data
            instance = _parse(content, name, plain.suffix.lower(), columns, rule, decimal)
    instance = replace(instance, warnings=(*warnings, *instance.warnings), _source=str(path))
    return instance.with_options(**options)


def _parse(
    content: str, name: str, suffix: str, columns: Columns, rule: str | None, decimal: str | None
) -> Instance:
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
