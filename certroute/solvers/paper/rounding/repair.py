"""Routes from a rounding's paths where the triangle inequality fails. They carry no guarantee."""

from collections.abc import Iterator
from itertools import pairwise
from typing import Any

from certroute.checker import Task
from certroute.checker.paper.arborescences import completed
from certroute.model.matrices import shortest_paths
from certroute.solvers.paper.graphs.shortest import Exact, shortest_tree, way_to
from certroute.solvers.paper.rounding.orienteering import is_feasible


def repaired_routes(task: Task, matrix: Exact, trace: dict[str, Any]) -> Iterator[list[int]]:
    """Split each path anew, going round by unvisited nodes wherever that is shorter.

    Each piece is as long as its route stays feasible, and a stop that fits in none is dropped.
    """
    closure = shortest_paths(matrix)

    def realised(stops: list[int]) -> list[int] | None:
        spare = task.limit + (task.direct[stops[-1]] if task.problem == "regret" else 0)
        if sum(closure[stops[:-1], stops[1:]].tolist()) > spare:
            return None
        route, free = stops[:1], set(range(task.n)) - set(stops)
        for a, b in pairwise(stops):
            if matrix[a, b] > closure[a, b]:
                route += way_to(shortest_tree(matrix, a, sorted(free))[1], a, b)[1:-1]
                free -= set(route)
            route.append(b)
        return route if is_feasible(task, route) else None

    for k, leg in enumerate(trace["legs"]):
        for tree in leg["trees"]:
            root, *stops = tree["path"]
            piece = [root]
            for stop in stops:
                for longer in ([*piece, stop], [root, stop]):
                    if route := realised(completed(task, longer, k == 1)):
                        piece = longer
                        yield route
                        break
