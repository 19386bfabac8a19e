"""Several routes as one sum of paths: branch-and-cut for routes that are too long to label."""

from certroute.solvers.cycle.team.prover import fits, prove

__all__ = ["fits", "prove"]
