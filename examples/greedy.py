"""A solver with a fault, for ``certroute fuzz`` to find: it takes its greedy tour for the best."""

from certroute.strategies import Sample


def solve(instance: Sample) -> dict[str, object]:
    assert instance.budget is not None
    far, tour, left = instance.matrix, [0], instance.budget
    for stop in sorted(range(1, len(far)), key=lambda stop: -instance.rewards[stop]):
        if (leg := far[tour[-1]][stop]) + far[stop][0] <= left:
            tour, left = [*tour, stop], left - leg
    return {"routes": [[*tour, 0]], "optimal": True}
