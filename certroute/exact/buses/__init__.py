"""The fewest buses under a regret limit, with a proved bound."""

from .search import solve

__all__ = ["solve"]
