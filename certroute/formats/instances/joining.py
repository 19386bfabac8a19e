"""Distances from one file for the stops of another, joined by id."""

import math
from collections import defaultdict
from collections.abc import Sequence
from itertools import islice

from certroute.errors import InputError
from certroute.model.constraints import Constraint
from certroute.model.contents import Contents
from certroute.model.decimals import quoted
from certroute.model.distances import Layout, Matrix
from certroute.model.ids import Id, loosely

_FAR = 0.002  # degrees, or about 200 m
_SUSPECTS = 100


def for_stops(source: Contents, path: str, ids: tuple[Id, ...]) -> Contents:
    """The distances of ``source``, which was read from ``path``, between these stops."""
    warnings = [f"{path}: {warning}" for warning in source.warnings]
    n = len(source.ids)
    if source.numbered:
        if n != len(ids):
            raise InputError(f"there are {len(ids)} stops, and {path} has {n} rows with no labels")
        places = list(range(n))
        warnings.append(f"{path} has no labels, so its rows are taken in the order of the stops")
    else:
        places = _places(source.ids, ids, path)
    if left := sorted(set(range(n)) - set(places)):
        first = quoted(source.ids[left[0]])
        warnings.append(f"{path}: ids that are no stops are left out: {len(left)}, such as {first}")
    rows, layout, rewards = source.distances.rows(), source.layout, source.rewards
    return Contents(
        name=source.name,
        ids=ids,
        distances=Matrix([[rows[u][v] for v in places] for u in places], source.distances.scale),
        rewards=rewards and tuple(rewards[v] for v in places),
        layout=layout and Layout(tuple(layout.points[v] for v in places), layout.geographic),
        unit=source.unit,
        constraints=tuple(
            Constraint(f"{constraint.what}, in {path}") for constraint in source.constraints
        ),
        warnings=tuple(warnings),
    )


def _places(labels: Sequence[Id], ids: Sequence[Id], path: str) -> list[int]:
    """Each stop's row: under its own spelling, or the only one that differs just in case."""
    exactly = {str(label): v for v, label in enumerate(labels)}
    taken = set(map(str, ids))
    alike = defaultdict(list)
    for label, v in exactly.items():
        if label not in taken:
            alike[loosely(label)].append(v)
    places, missing = [], []
    for node in ids:
        found = [exactly[str(node)]] if str(node) in exactly else alike.pop(loosely(node), [])
        places += found
        missing += [node] * (len(found) != 1)
    if missing:
        more = f" and {len(missing) - 1} more" if missing[1:] else ""
        raise InputError(
            f"{path} has no distances for the stop {quoted(missing[0])}{more}; its ids run from "
            f"{quoted(labels[0])} to {quoted(labels[-1])} (see --id-column)"
        )
    return places


def refuse_other_order(stops: Contents, source: Contents, path: str) -> None:
    """Rows without labels may have positions, as OSRM's do, which show that the order differs."""
    own, other = stops.layout, source.layout
    if not (source.numbered and own and other and own.geographic and other.geographic):
        return
    gaps = enumerate(map(math.dist, own.points, other.points))
    for v, gap in islice(((v, gap) for v, gap in gaps if gap > _FAR), _SUSPECTS):
        for u, point in enumerate(other.points):
            if 10 * math.dist(own.points[v], point) < min(
                gap, 10 * math.dist(own.points[u], point)
            ):
                raise InputError(
                    f"{quoted(stops.ids[v])} is stop {v + 1}, but lies at row {u + 1} of {path}: "
                    "list the stops in the order of the matrix"
                )
