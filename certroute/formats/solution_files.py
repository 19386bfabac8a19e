"""Reading a solution file of any format, which is told from its content."""

import re
from collections.abc import Container

from certroute.errors import InputError
from certroute.files import FilePath
from certroute.formats import (
    solution_json,
    solution_list,
    solution_table,
    solution_tsplib,
    solution_vrplib,
    text,
)
from certroute.formats.solution import Solution, check_size

MAX_CHARACTERS = 1 << 23


def read_solution(path: FilePath, ids: Container[str], encoding: str | None = None) -> Solution:
    """Read the routes and claims. The instance's ``ids`` tell where names with spaces end.

    The ``encoding`` is the instance file's. It is used here too, unless the text is UTF-8.
    """
    with text.naming(path):
        data = text.read_bytes(path)
        is_utf8 = data.decode(errors="ignore").encode() == data
        content, warnings = text.decode(data, None if is_utf8 else encoding)
        solution = _parse(content, ids)
        check_size(sum(map(len, solution.routes)))
    solution.remarks += [f"{path}: {warning}" for warning in warnings]
    return solution


def _parse(content: str, ids: Container[str]) -> Solution:
    first = content.lstrip()[: solution_list.LONGEST_NAME].partition("\n")[0].strip()
    if first not in ids and re.match(r"\s*[\[{]", content):
        try:
            return solution_json.parse(content)
        except solution_json.NotJsonError:
            if first.startswith("{") or content.count("[") != content.count("]"):
                raise
    if len(content) > MAX_CHARACTERS:
        raise InputError(f"too large for a solution: the limit is {MAX_CHARACTERS:,} characters")
    if header := solution_table.find_header(content):
        return solution_table.parse(content, header, ids)
    if solution_tsplib.recognises(content):
        return solution_tsplib.parse(content)
    if solution_vrplib.recognises(content):
        return solution_vrplib.parse(content)
    return solution_list.parse(content, ids)
