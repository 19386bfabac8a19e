"""Reading a solution file of any format, which is told from its content."""

import re
from collections.abc import Container

from certroute.errors import InputError
from certroute.formats.files import exact_json, reading
from certroute.formats.files.writing import FilePath
from certroute.formats.solutions import (
    arrays,
    id_lists,
    json_routes,
    or_tools,
    route_table,
    tsplib,
    values,
    vrplib,
)
from certroute.formats.solutions.solution import Solution, check_size

MAX_CHARACTERS = 1 << 23
# What comes along from a terminal, a page or a spreadsheet: colours, code fences, a sep= line.
_WRAPPING = re.compile(r"\x1b\[[0-9;]{0,20}m|^```\w{0,20}$|\Asep=.$", re.M)
# As Python prints an array or a tensor, and NumPy's numbers in a list.
_ARRAY = re.compile(r"\s*+(?:array|tensor)\((\[[\d\s.,\[\]]*\])(?:,\s*+\w++=[\w.:']++)*+\)\s*+")
_SCALAR = re.compile(r"\bnp\.u?int\d\d?\((\d++)\)")


def read_solution(path: FilePath, ids: Container[str], encoding: str | None = None) -> Solution:
    """Read the routes and claims. The instance's ``ids`` tell where names with spaces end.

    The ``encoding`` is the instance file's. It is used here too, unless the text is UTF-8.
    """
    with reading.naming(path):
        data = reading.read_bytes(path)
        if arrays.recognises(data):
            return values.from_value(arrays.load(data), ids)
        is_utf8 = data.decode(errors="ignore").encode() == data
        content, warnings = reading.decode(data, None if is_utf8 else encoding)
        solution = parse(content, ids)
    solution.remarks += [f"{path}: {warning}" for warning in warnings]
    return solution


def parse(content: str, ids: Container[str]) -> Solution:
    """Read a solution from its text."""
    content = _WRAPPING.sub("", content)
    if printed := _ARRAY.fullmatch(content):
        content = printed[1]
    solution = _parse(_SCALAR.sub(r"\1", content), ids)
    check_size(sum(map(len, solution.routes)) + len(solution.dropped or ()))
    return solution


def _parse(content: str, ids: Container[str]) -> Solution:
    first = content.lstrip()[: id_lists.LONGEST_NAME].partition("\n")[0].strip()
    if first not in ids and re.match(r"\s*[\[{]", content):
        try:
            return json_routes.parse(content)
        except exact_json.NotJsonError:
            if first.startswith("{") or content.count("[") != content.count("]"):
                raise
    if len(content) > MAX_CHARACTERS:
        raise InputError(f"too large for a solution: the limit is {MAX_CHARACTERS:,} characters")
    if header := route_table.find_header(content):
        return route_table.parse(content, header, ids)
    if or_tools.recognises(spaced := content.replace("\N{NO-BREAK SPACE}", " ")):
        return or_tools.parse(spaced)
    if tsplib.recognises(content):
        return tsplib.parse(content)
    if vrplib.recognises(content):
        return vrplib.parse(content)
    return id_lists.parse(content, ids)
