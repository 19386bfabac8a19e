"""Reading a solution file of any format, which is told from its content."""

import re
from collections.abc import Container

from certroute.errors import InputError
from certroute.files import FilePath
from certroute.formats import solution_json, solution_list, solution_tsplib, solution_vrplib, text
from certroute.formats.solution import Solution

MAX_CHARACTERS = 1 << 23


def read_solution(path: FilePath, ids: Container[str]) -> Solution:
    """Read the routes and claims. The instance's ``ids`` tell where names with spaces end."""
    with text.naming(path):
        content, warnings = text.decode(text.read_bytes(path))
        solution = _parse(content, ids)
    solution.remarks += [warning.partition(". If")[0] for warning in warnings]
    return solution


def _parse(content: str, ids: Container[str]) -> Solution:
    first = content.lstrip()[: solution_list.LONGEST_NAME].partition("\n")[0].strip()
    if first not in ids and re.match(r"\s*[\[{]", content):
        try:
            return solution_json.parse(content)
        except solution_json.NotJsonError:
            if first.startswith("{"):
                raise
    if len(content) > MAX_CHARACTERS:
        raise InputError(f"too large for a solution: the limit is {MAX_CHARACTERS:,} characters")
    if solution_tsplib.recognises(content):
        return solution_tsplib.parse(content)
    if solution_vrplib.recognises(content):
        return solution_vrplib.parse(content)
    return solution_list.parse(content, ids)
