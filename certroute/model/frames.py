"""Points and matrices as a Python caller holds them, as plain rows with their labels."""

from collections.abc import Mapping
from typing import Any, NamedTuple

from certroute.errors import InputError
from certroute.model.attributes import names_for, pair_among
from certroute.model.containers import Column, columns_of, index_of, is_default, listed, plain
from certroute.model.decimals import quoted
from certroute.model.distances import GLOBE_RULES, axes_of, check_size
from certroute.model.labels import Rows, is_shuffled, key_of, keys_of


class Table(NamedTuple):
    """An entry for each node, the entries' labels, and any other columns beside the points."""

    entries: list[Any]
    rows: Rows | None = None
    others: Mapping[Any, list[Any]] = {}
    warnings: tuple[str, ...] = ()


def point_table(points: Any, rule: str) -> Table:
    """The points as x and y, or under a globe rule as latitude and longitude."""
    points = plain(points)
    index, rows = index_of(points), None
    if not is_default(index):
        mere_numbers = index.dtype.kind in "iu" and index.name is None
        rows = Rows(listed(index, "the index"), "numbers" if mere_numbers else "index")
    elif index is not None:
        rows = Rows([], "counted")
    columns = columns_of(points)
    if isinstance(points, Mapping) and _axes(list(points), rule) and not _are_records(points):
        n = len(next(iter(points.values())))
        columns = [(name, listed(column, f"points: {name}", n)) for name, column in points.items()]
    elif isinstance(points, Mapping):
        points, rows = list(points.values()), Rows(list(points), "ids")
    if columns is None:
        entries = listed(points, "points")
        if (columns := _record_columns(entries)) is None:
            return Table(entries, rows)
    return _by_name(columns, rows, rule)


def _are_records(points: Mapping[Any, Any]) -> bool:
    """Whether a mapping holds a point under each key, though two keys sound like columns."""
    values = list(points.values())
    if any(isinstance(v, Mapping) or not hasattr(v, "__len__") for v in values):
        return True
    return len(values) > 2 and all(len(v) == 2 for v in values)


def _record_columns(entries: list[Any]) -> list[Column] | None:
    """The columns of points that are each a mapping, a named tuple or a row of a frame."""
    records = []
    for entry in entries:
        if hasattr(entry, "_asdict"):
            entry = entry._asdict()
        elif not is_default(index := index_of(entry)):
            entry = dict(zip(index, listed(entry, "a point"), strict=True))
        if not isinstance(entry, Mapping):
            return None
        records.append(entry)
    names = dict.fromkeys(name for record in records for name in record)
    return [(name, [record.get(name) for record in records]) for name in names] or None


def _axes(names: list[Any], rule: str) -> tuple[list[Any], str | None] | None:
    """The names of the coordinates in the rule's order, and any doubt about them."""
    plane, globe = pair_among(names, "x", "y"), pair_among(names, "lat", "lon")
    if axes_of(rule) == 3:
        heights = names_for("z", names)[:1]
        return (plane + heights, None) if plane and heights else None
    if rule in GLOBE_RULES and globe:
        return globe, None
    if plane and rule == "haversine":
        return plane[::-1], f"{quoted(plane[0])} is taken as the longitude"
    if plane:
        return plane, None
    doubt = "latitudes and longitudes are taken as a plane: for metres, give distance='haversine'"
    return (globe[::-1], doubt) if globe else None


def _by_name(columns: list[Column], rows: Rows | None, rule: str) -> Table:
    names = [name for name, _ in columns]
    others = dict(columns)
    axes = _axes(names, rule) if len(others) == len(columns) else None
    if axes is None:
        if len(columns) != axes_of(rule):
            found = ", ".join(map(quoted, names[:8]))
            wanted = "x, y and z" if axes_of(rule) == 3 else "x and y, or lat and lon,"
            raise InputError(f"points: expected the columns {wanted} among {found}")
        doubtful = rule in GLOBE_RULES and all(isinstance(name, str) for name in names)
        doubts = (f"{quoted(names[0])} is taken as the latitude",) * doubtful
        return Table(list(zip(*(own for _, own in columns), strict=True)), rows, {}, doubts)
    pair, doubt = axes
    entries = list(zip(*(others.pop(name) for name in pair), strict=True))
    if others and rows and rows.role == "index":
        rows = rows._replace(role="ids")
    return Table(entries, rows, others, (doubt,) if doubt else ())


def id_column(others: Mapping[Any, list[Any]]) -> Any:
    """The name of the column that names the nodes, or None."""
    distinct = (n for n in names_for("id", others) if len({*keys_of(others[n])}) == len(others[n]))
    return next(distinct, None)


def matrix_table(matrix: Any) -> Table:
    """The rows of a matrix, with its columns in the order of its rows."""
    matrix = plain(matrix)
    if isinstance(matrix, Mapping):
        return _from_mapping(matrix)
    check_size(max(getattr(matrix, "shape", ()), default=1), matrix=True)
    columns = columns_of(matrix)
    if columns is None:
        return _from_rows(listed(matrix, "the matrix"))
    index, n = index_of(matrix), len(matrix)
    rows = None if is_default(index) else Rows(listed(index, "the index"), "index")
    if rows is None and len(columns) == n + 1:
        first, heads = columns[0][1], keys_of(name for name, _ in columns[1:])
        if sorted(keys_of(first)) == sorted(heads):
            rows, columns = Rows(first, "ids"), columns[1:]
    if len(columns) != n:
        raise InputError(f"the matrix is not square: it has {n} rows and {len(columns)} columns")
    heads, counted = keys_of(name for name, _ in columns), keys_of(range(n))
    keys = keys_of(rows.labels) if rows else counted
    cells, warnings = [entries for _, entries in columns], []
    if is_shuffled(heads, keys):
        by_head = dict(zip(heads, cells, strict=True))
        joined = [by_head[key] for key in keys]
        # Where one side only counts, the zeros on the diagonal tell whether it labels too.
        if counted in (keys, heads) and _zeros(cells) == n > _zeros(joined):
            rows = rows or Rows([name for name, _ in columns], "index")
        else:
            cells = joined
    elif rows is None and heads != counted:
        rows = Rows([name for name, _ in columns], "index")
    elif heads not in (keys, counted):
        if {*heads} & {*keys} and _zeros(cells) < n:
            odd = min({*heads} ^ {*keys} or {key for key in keys if keys.count(key) > 1})
            raise InputError(f"the matrix needs one row and one column labelled {quoted(odd)}")
        warnings.append("the matrix's columns are taken in order: their labels are not its rows'")
    if rows is None and index is not None:
        rows = Rows([], "computed")
    return Table(list(zip(*cells, strict=True)), rows, {}, tuple(warnings))


def _zeros(cells: list[list[Any]]) -> int:
    return sum(str(column[v]) in ("0", "0.0") for v, column in enumerate(cells))


def _from_rows(entries: list[Any]) -> Table:
    """Rows that are each a labelled Series are joined by label, and by name if they have one."""
    if not entries or any(is_default(index_of(entry)) for entry in entries):
        return Table(entries)
    heads = listed(entries[0].index, "the index")
    keys, names = keys_of(heads), [entry.name for entry in entries]
    if any(sorted(keys_of(entry.index)) != sorted(keys) for entry in entries):
        return Table(entries)
    if len({*keys}) != len(keys) or len(keys) != len(entries):
        return Table(entries)
    labels = names if is_shuffled(keys_of(names), keys) else heads
    rows = [dict(zip(entry.index, listed(entry, "a row"), strict=True)) for entry in entries]
    table = _from_mapping(dict(zip(labels, rows, strict=True)))
    return table._replace(rows=Rows(labels, "index"))


def _from_mapping(matrix: Mapping[Any, Any]) -> Table:
    """``matrix[a][b]`` or ``matrix[a, b]``; a pair that is absent is no road."""
    if all(isinstance(row, Mapping) for row in matrix.values()):
        labels = {key_of(a): a for a in matrix}
        trips = [(a, b, d) for a, row in matrix.items() for b, d in row.items()]
    elif all(isinstance(pair, tuple) and len(pair) == 2 for pair in matrix):
        labels, trips = {}, [(a, b, d) for (a, b), d in matrix.items()]
    else:
        raise InputError("the matrix: a mapping holds matrix[a][b] or matrix[a, b]")
    for a, b, _ in trips:
        labels.setdefault(key_of(a), a)
        labels.setdefault(key_of(b), b)
    check_size(len(labels), matrix=True)
    place = {key: v for v, key in enumerate(labels)}
    rows: list[list[Any]] = [[None] * len(labels) for _ in labels]
    for a, b, distance in trips:
        rows[place[key_of(a)]][place[key_of(b)]] = distance
    return Table(rows, Rows(list(labels.values()), "ids"))
