"""Solutions in JSON, and op-solver's records among them. ``values`` reads the other shapes."""

from typing import Any

from certroute.errors import InputError
from certroute.formats.files.exact_json import documents_in
from certroute.formats.solutions.solution import Solution
from certroute.formats.solutions.values import from_document, from_lists, note_members

_OP_SOLVER = {
    "sol": {"val": "score", "cap": "length", "sol_ns": "nodes"},
    "prob": {"n": "dimension", "d0": "budget"},
}


def parse(content: str) -> Solution:
    documents = documents_in(content)
    last = documents[-1]
    if isinstance(last, dict) and isinstance(last.get("sol"), dict):
        solution = _op_solver(last)
        if len(documents) > 1:  # op-solver appends a record for each phase and each run
            solution.remarks.append(f"the last of the file's {len(documents)} records is judged")
        return solution
    if len(documents) > 1:
        if not all(isinstance(document, list) for document in documents):
            raise InputError(f"it holds {len(documents)} JSON values: give one solution")
        return from_lists(documents)
    return from_document(last) if isinstance(last, dict) else from_lists(last)


def _op_solver(record: dict[str, Any]) -> Solution:
    if not isinstance(record["sol"].get("cycle"), list):
        raise InputError('"sol" has no list "cycle"')
    solution = Solution(from_lists(record["sol"]["cycle"]).routes, "1", cyclic=True)
    for part, figures in _OP_SOLVER.items():
        members = record[part] if isinstance(record.get(part), dict) else {}
        for key, meaning in figures.items():
            if members.get(key) is not None:
                solution.state(meaning, str(members[key]), f'"{key}"')
    note_members(solution, record["sol"], skip=("cycle", *_OP_SOLVER["sol"]))
    note_members(solution, record, skip=tuple(_OP_SOLVER))
    return solution
