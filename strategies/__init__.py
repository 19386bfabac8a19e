"""Hypothesis strategies for routing instances, and assertions for a solver's answers.

See docs/testing.md. Each name loads at its first use, so that the pytest plugin stays light.
"""

from importlib import import_module
from typing import TYPE_CHECKING

__all__ = [
    "NotFoundError",
    "Sample",
    "UndecidedError",
    "UndecidedWarning",
    "UnsupportedError",
    "assert_as_claimed",
    "assert_consistent",
    "assert_feasible",
    "assert_optimal",
    "assert_within_factor",
    "assert_within_gap",
    "asymmetric_matrices",
    "instances",
    "metrics",
    "near_metrics",
    "optimum",
    "preflows",
    "rooted_paths",
    "stored_cases",
]

if TYPE_CHECKING:
    from certroute.strategies.adapters import NotFoundError, UnsupportedError
    from certroute.strategies.assertions import (
        UndecidedError,
        UndecidedWarning,
        assert_as_claimed,
        assert_feasible,
        assert_optimal,
        assert_within_factor,
        optimum,
    )
    from certroute.strategies.consistency import assert_consistent
    from certroute.strategies.drawing import (
        asymmetric_matrices,
        instances,
        metrics,
        near_metrics,
        preflows,
        rooted_paths,
    )
    from certroute.strategies.regression import assert_within_gap, stored_cases
    from certroute.strategies.sample import Sample
else:
    _HOMES = {
        "NotFoundError": "adapters",
        "Sample": "sample",
        "UnsupportedError": "adapters",
        "assert_consistent": "consistency",
        "assert_within_gap": "regression",
        "stored_cases": "regression",
    }

    def __getattr__(name):
        if name not in __all__:
            raise AttributeError(f"module {__name__!r} has no attribute {name!r}")
        home = "assertions" if name.startswith(("assert_", "optimum", "Undecided")) else "drawing"
        return getattr(import_module(f"{__name__}.{_HOMES.get(name, home)}"), name)

    def __dir__():
        return sorted({*globals(), *__all__})
