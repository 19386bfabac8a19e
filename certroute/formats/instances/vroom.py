"""VROOM's input: a node for each job, and for the start and the end of the vehicles."""

import math
from collections import Counter
from fractions import Fraction
from typing import Any

from certroute.errors import InputError
from certroute.formats.files.exact_json import Json
from certroute.formats.instances.json_matrix import position, rows_of, unknown
from certroute.formats.instances.vroom_limits import Limits, Node
from certroute.model.constraints import Constraint
from certroute.model.contents import Contents
from certroute.model.decimals import quoted
from certroute.model.distances import Matrix, Point, check_size, layout_of, measured
from certroute.model.question import Question

_FILE = "jobs vehicles matrices matrix shipments options description"
_JOB = (
    "id description location location_index priority skills time_windows amount delivery pickup "
    "service setup service_per_type setup_per_type"
)
# Of a vehicle's members, the first only name it, or steer VROOM's search among feasible plans.
_LABELS = "id description costs steps"
_VEHICLE = (
    "profile start start_index end end_index capacity skills type time_window breaks "
    "speed_factor max_tasks max_travel_time max_distance"
)


def parse(document: Json, name: str, distance: str | None) -> Contents:
    """Apply what means to us just what it means to VROOM, and name the rest as not modelled."""
    vehicles, jobs = document.get("vehicles").entries(), document.get("jobs").entries()
    if not vehicles or not jobs:
        lack = "jobs, and shipments are not modelled" if vehicles else "vehicles"
        raise InputError(f"this input for VROOM has no {lack}")
    check_size(len(jobs) + 1, matrix=True)
    vehicle = vehicles[0]
    matrix = _matrix(document, vehicle, distance)
    nodes = _nodes(vehicle, jobs, matrix)
    ids = tuple(node.id for node in nodes)
    start = ids.index("start")
    has_end = any(vehicle.get(key).value is not None for key in ("end", "end_index"))
    end = ids.index("end") if "end" in ids else None
    rows, unit = _rows(nodes, matrix, vehicle)
    barred = _barred(nodes, vehicles)
    for v in barred:
        for row in rows:
            row[v] = None
    distances = Matrix(rows, unit)
    limits = Limits(nodes, vehicle, (start if end is None else end) if has_end else None)
    limits.settle(distances if matrix else None)
    priorities = tuple(Fraction(node.whole("priority")) for node in nodes)
    points = [node.point for node in nodes if node.point]
    warnings = limits.warnings
    if barred:
        jobs_named = f"job {ids[barred[0]]}" + f" and {len(barred) - 1} more" * (len(barred) > 1)
        warnings.append(f"no vehicle has the skills for {jobs_named}, so no road leads there")
    fleet = Constraint(f"{len(vehicles)} vehicles", "vehicles", len(vehicles), binding=True)
    constraints = [*limits.constraints, *[fleet] * (len(vehicles) > 1)]
    return Contents(
        name=name,
        ids=ids,
        distances=distances,
        rewards=priorities if any(priorities) else None,
        depots=frozenset(v for v, node in enumerate(nodes) if node.job is None),
        layout=layout_of(points, "haversine") if len(points) == len(nodes) else None,
        question=Question(
            problem=None if has_end else "rooted", start=start, end=end, budget=limits.budget
        ),
        constraints=(*constraints, *_not_modelled(document, vehicles, jobs, matrix)),
        unit="s" if matrix else "m",
        warnings=tuple(warnings),
    )


def _matrix(document: Json, vehicle: Json, distance: str | None) -> Json | None:
    profile = vehicle.get("profile")
    if not isinstance(profile.value, str | None):
        raise profile.unlike("the name of a profile")
    matrices, named = document.get("matrices"), profile.value or "car"
    old = matrices.value is None and named == "car"
    matrix = document.get("matrix") if old else matrices.get(named).get("durations")
    if matrix.value is not None and distance:
        raise InputError("--distance: the distances are those of the file's matrix")
    if matrix.value is None and distance != "haversine":
        raise InputError(
            f"there are no durations for the profile {quoted(named)}, so VROOM would ask a routing "
            "engine: add them under 'matrices', or give --distance haversine and a --speed"
        )
    return None if matrix.value is None else matrix


def _nodes(vehicle: Json, jobs: list[Json], matrix: Json | None) -> list[Node]:
    """In the order of the matrix. A start that VROOM may choose freely has no place."""
    size = len(matrix.entries()) if matrix else 0

    def located(owner: Json, key: str) -> tuple[Any, Point | None]:
        index, given = owner.get(f"{key}_index"), owner.get(key)
        point = None if given.value is None else position(given)
        if key != "location" and index.value is given.value is None:
            return None, None
        if matrix is None:
            return position(given), point
        if index.whole() >= size:
            raise index.error(f"the matrix has {size} rows, which count from 0")
        return index.whole(), point

    start, end = (Node(key, *located(vehicle, key)) for key in ("start", "end"))
    if start.place is end.place is None:
        raise vehicle.error("a vehicle needs a start or an end")
    nodes, seen = [start], set()
    for job in jobs:
        nodes.append(Node(job.get("id").whole(), *located(job, "location"), job))
        if nodes[-1].id in seen:
            raise job.get("id").error(f"two jobs have the id {nodes[-1].id}")
        seen.add(nodes[-1].id)
    if end.place not in (None, start.place):
        nodes.append(end)
    check_size(len(nodes), matrix=True)
    return sorted(nodes, key=lambda n: size if n.place is None else n.place) if matrix else nodes


def _rows(nodes: list[Node], matrix: Json | None, vehicle: Json) -> tuple[list[list[Any]], int]:
    places, factor = [node.place for node in nodes], 100
    if matrix:
        given, unit = rows_of(matrix)
        factor = _time_factor(vehicle.get("speed_factor"))
    else:
        points = list({place: None for place in places if place})
        given, unit = list(map(list, measured(points, "haversine").rows())), 1
        index = {point: v for v, point in enumerate(points)}
        places = [index.get(place) for place in places]
    anywhere = [0] * len(given)
    rows = []
    for u in places:
        row = anywhere if u is None else given[u]
        rows.append([None if v is None else row[v] for v in places])
    if factor == 100:
        return rows, unit
    return [[d and d * factor for d in row] for row in rows], 100 * unit


def _time_factor(speed: Json) -> int:
    """VROOM multiplies each duration by whole hundredths, which it finds in doubles."""
    if speed.value is None:
        return 100
    if not 0 < speed.number() <= 5:
        raise speed.unlike("a factor above 0, and at most 5")
    return math.floor(1 / float(speed.number()) * 100 + 0.5)


def _barred(nodes: list[Node], vehicles: list[Json]) -> list[int]:
    """The jobs that need skills which no vehicle has."""

    def skills(owner: Json) -> frozenset[int]:
        return frozenset(skill.whole() for skill in owner.get("skills").entries())

    had = set(map(skills, vehicles))
    needed = {v: skills(node.job) for v, node in enumerate(nodes) if node.job}
    return [v for v, need in needed.items() if not any(need <= own for own in had)]


def _not_modelled(
    document: Json, vehicles: list[Json], jobs: list[Json], matrix: Json | None
) -> list[Constraint]:
    first = vehicles[0].members()
    keys = [key for key in _VEHICLE.split() if not (matrix and key in ("start", "end"))]
    unlike = [key for key in keys if any(v.members().get(key) != first.get(key) for v in vehicles)]
    stated = {
        f"vehicles that differ in {', '.join(unlike)} (all are taken as the first)": unlike,
        "shipments (their stops are left out)": document.get("shipments").entries(),
        "the vehicles' breaks": first.get("breaks"),
        "the vehicles' max_distance": first.get("max_distance") is not None,
        "the vehicles' speed_factor": not matrix and first.get("speed_factor") is not None,
        "travel by road (the distances are great circles)": not matrix,
    }
    constraints = [Constraint(what) for what, there in stated.items() if there]
    for owners, known, what in (
        ([document], _FILE, "the file"),
        (vehicles, f"{_LABELS} {_VEHICLE}", "vehicles"),
        (jobs, _JOB, "jobs"),
    ):
        held = Counter(key for owner in owners for key in owner.members())
        constraints += unknown([key for key in held if key not in known.split()], what)
    return constraints
