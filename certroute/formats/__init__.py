"""Readers of instances and solutions, one file a format."""

from dataclasses import replace
from os import PathLike
from pathlib import Path
from typing import Unpack

from certroute.convert import text_of
from certroute.distances import rule_named
from certroute.formats import classic, text, tsplib
from certroute.instance import Instance, Options

__all__ = ["read"]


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
    """Read an instance."""
    with text.naming(path):
        rule = None if distance is None else rule_named(distance)
        content, warnings = text.decode(text.read_bytes(path), encoding)
        name = text_of(Path(path).stem, "the name")
        instance = (classic if classic.looks_classic(content) else tsplib).parse(
            content, name, rule
        )
    instance = replace(instance, warnings=(*warnings, *instance.warnings), _source=str(path))
    return instance.with_options(**options)
