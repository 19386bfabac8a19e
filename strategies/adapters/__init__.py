"""Ready adapters for the solvers that people use. See docs/adapters.md.

Each ``with_`` module has a function ``solve(instance, seconds)``, and imports its solver.
"""

from certroute.strategies.adapters.catalogue import ADAPTERS, Adapter
from certroute.strategies.adapters.routing import NotFoundError, Routing, UnsupportedError

__all__ = ["ADAPTERS", "Adapter", "NotFoundError", "Routing", "UnsupportedError"]
