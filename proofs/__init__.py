"""Z3 proofs of the paper's gap examples and lemmas, and Z3 as an oracle for small instances."""

from .routing import Optimum, optimum
from .smt import UndecidedError

__all__ = ["Optimum", "UndecidedError", "optimum"]
