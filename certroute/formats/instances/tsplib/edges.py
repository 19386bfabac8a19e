"""The edges of a graph that is not complete: an EDGE_DATA_SECTION, in either of its formats."""

from collections.abc import Iterator

from certroute.formats.files.reading import LineError, at
from certroute.formats.instances.tsplib.nodes import Nodes
from certroute.model.decimals import quoted
from certroute.model.distances import Distances, Matrix, check_size

NAME = "EDGE_DATA_SECTION"


def roads(nodes: Nodes, distances: Distances) -> set[tuple[int, int]]:
    """The pairs that a road joins. An edge is one-way only in an asymmetric instance."""
    with at(nodes.section(NAME).line):
        check_size(nodes.n, matrix=True)
    arcs = set(_listed(nodes))
    if nodes.parts.word("TYPE") in ("ATSP", "ACVRP", "ADCVRP", "SOP") or _is_asymmetric(distances):
        return arcs
    return arcs | {(v, u) for u, v in arcs}


def _is_asymmetric(distances: Distances) -> bool:
    rows = distances.rows() if isinstance(distances, Matrix) else []
    return any(tuple(a) != b for a, b in zip(rows, zip(*rows, strict=True), strict=True))


def _listed(nodes: Nodes) -> Iterator[tuple[int, int]]:
    section, form = nodes.section(NAME), nodes.parts.word("EDGE_DATA_FORMAT")
    runs: list[list[int]] = [[]]  # what stands between one -1 and the next
    for _, node in nodes.listed(NAME):
        if node is None:
            runs.append([])
        else:
            runs[-1].append(node)
    if runs[-1] and not nodes.parts.has_eof:
        raise LineError(section.last_line, f"{NAME} does not end with -1: the file is truncated")
    form = form or ("ADJ_LIST" if len(runs) > 2 else "EDGE_LIST")
    if form == "ADJ_LIST":
        if any(len(row.split()) > 1 for _, row in section.rows[1:]) and len(runs) <= 2:
            raise LineError(section.line, f"{NAME}: each list of an ADJ_LIST ends with -1")
        return ((run[0], v) for run in runs for v in run[1:])
    if form != "EDGE_LIST":
        cause = f"EDGE_DATA_FORMAT is EDGE_LIST or ADJ_LIST, not {quoted(form)}"
        raise LineError(nodes.entries["EDGE_DATA_FORMAT"][0], cause)
    for number, line in section.rows:
        if len(line.removesuffix("-1").split()) % 2:
            raise LineError(number, f"{NAME}: expected 'node node', found {quoted(line)}")
    if any(runs[1:]):
        raise LineError(section.last_line, f"{NAME}: an EDGE_LIST has one -1, at its end")
    return zip(runs[0][::2], runs[0][1::2], strict=True)
